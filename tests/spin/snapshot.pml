/* api/solver/recorder.c, api/cluster/outputs.c and io/run: whenever a rank is killed, the run file reads as a
 * snapshot that has each box exactly once, finished or pending. So it does after a resume.
 *
 * Between barriers the boxes move and finish in any way, since ranks.pml shows that each is with
 * one rank at the cut. A record is a set of boxes, and takes one place of the file.
 *
 * check with: RANKS=3 BOXES=2 BARRIERS=2 */
#include "fault.inc"

#define FAULT_NO_GATE 1                          /* is_undamaged */
#define FAULT_PLACE_OF_THE_GATE_LEFT_EMPTY 2     /* is_undamaged */
#define FAULT_GATE_OPENED_BEFORE_ALL_ARE_DONE 3  /* is_undamaged */
#define FAULT_COMMIT_WITHOUT_THE_OTHER_RANKS 4   /* has_each_box_once */
#define FAULT_RESUME_KEEPS_THE_TAIL 5            /* assertion violated */
#define FAULT_RESUME_WHILE_A_RANK_STILL_WRITES 6 /* assertion violated */

#define LEADER 0
#define ALL ((1 << BOXES) - 1)
#define PLACES 20

/* A record is torn while it is being written. An open gate is an empty record of pending boxes. */
#define HOLE 0
#define TORN 1
#define SHUT_GATE 2
#define FINISHED 3
#define PENDING 4
#define COMMIT 5
byte kind[PLACES], boxes_in[PLACES], file_size;

byte log_size;                        /* the leader's */
byte finished[RANKS], pending[RANKS]; /* what each rank has yet to write */
byte open_boxes = ALL, barriers = BARRIERS;
bool is_saving;
byte arrived;
bool phase;
bool is_killed;

hidden byte is_undamaged, has_each_box_once;
hidden byte at, r, all_finished, now_pending, is_twice, committed_end, committed_pending;

/* bw_snapshot_open and bw_snapshot_visit. */
inline read_file()
{
    at = 0; all_finished = 0; now_pending = 0; is_twice = false;
    do
    :: at == file_size || kind[at] == SHUT_GATE || (kind[at] == TORN && at + 1 == file_size) ->
        break
    :: else ->
        CHECK(is_undamaged, kind[at] != HOLE && kind[at] != TORN);
        is_twice = is_twice || (boxes_in[at] & (all_finished | now_pending));
        if
        :: kind[at] == FINISHED -> all_finished = all_finished | boxes_in[at]
        :: kind[at] == PENDING -> now_pending = now_pending | boxes_in[at]
        :: kind[at] == COMMIT ->
            CHECK(has_each_box_once, !is_twice && (all_finished | now_pending) == ALL);
            committed_end = at + 1;
            committed_pending = now_pending;
            now_pending = 0
        fi;
        at++
    od;
    skip
}

/* A kill or an export may come after any write, so the file is read after each. */
inline put(place, what, set)
{
    kind[place] = what;
    boxes_in[place] = set;
    file_size = (place < file_size -> file_size : place + 1);
    read_file()
}

inline write(place, what, set)
{
    d_step { put(place, TORN, 0) }
    d_step { put(place, what, set); place++ }
}

inline write_own_boxes(me, place)
{
    if
    :: finished[me] -> write(place, FINISHED, finished[me])
    :: else
    fi;
    if
    :: pending[me] -> write(place, PENDING, pending[me])
    :: else
    fi;
    d_step { finished[me] = 0; pending[me] = 0 }
}

/* bw_agree, or any other gather. */
inline agree()
{
    d_step {
        my_phase = phase;
        arrived = (arrived + 1) % RANKS;
        phase = phase ^ (arrived == 0)
    }
    d_step { phase != my_phase -> my_phase = false }
}

/* The search up to a barrier, which takes a snapshot or only passes on the finished boxes. */
inline search()
{
    atomic {
        barriers--;
        if
        :: is_saving = true
        :: is_saving = false
        fi;
        for (box : 0 .. BOXES - 1) {
            select(holder : 0 .. RANKS - 1);
            bit_of_box = open_boxes & (1 << box);
            if
            :: finished[holder] = finished[holder] | bit_of_box;
                open_boxes = open_boxes - bit_of_box
            :: pending[holder] = pending[holder] | is_saving * bit_of_box
            fi
        }
        box = 0; holder = 0; bit_of_box = 0
    }
}

/* Where the stretch of a rank starts; or, for RANKS, where the last one ends. */
inline share_out(rank)
{
    position = log_size;
    for (r : 1 .. rank - 1) { position = position + (finished[r] != 0) + (pending[r] != 0) }
    skip
}

inline lead_pouring()
{
    d_step {
        if
        :: BROKEN(FAULT_NO_GATE) -> put(log_size, PENDING, 0)
        :: BROKEN(FAULT_PLACE_OF_THE_GATE_LEFT_EMPTY)
        :: else -> put(log_size, SHUT_GATE, 0)
        fi;
        log_size++;
        share_out(RANKS)
    }
    agree();
    agree();
    if
    :: BROKEN(FAULT_GATE_OPENED_BEFORE_ALL_ARE_DONE) -> d_step { put(log_size - 1, PENDING, 0) }
    :: else
    fi;
    agree();
    d_step { put(log_size - 1, PENDING, 0); log_size = position; position = 0 }
}

proctype leader() provided (!is_killed)
{
    byte position, box, holder, bit_of_box;
    bool my_phase;
    do
    :: barriers > 0 ->
        search();
        write_own_boxes(LEADER, log_size);
        if
        :: BROKEN(FAULT_COMMIT_WITHOUT_THE_OTHER_RANKS)
        :: else -> lead_pouring()
        fi;
        if
        :: is_saving -> write(log_size, COMMIT, 0)
        :: else
        fi
    od
}

proctype follower(byte me) provided (!is_killed || BROKEN(FAULT_RESUME_WHILE_A_RANK_STILL_WRITES))
{
    byte position;
    bool my_phase;
    do
    :: agree();
        d_step { share_out(me) }
        agree();
        write_own_boxes(me, position);
        position = 0;
        agree()
    od
}

/* To the others, a killed rank is one that takes no more steps, and they go on until the launcher
 * ends them. So to stop all at any moment covers the kill of any. Their locks keep a resume out
 * until then. A plain program resumes the run, finishes it and takes a snapshot. */
proctype kill_and_resume()
{
    d_step {
        is_killed = true;
        read_file();
        file_size = (BROKEN(FAULT_RESUME_KEEPS_THE_TAIL) -> file_size : committed_end);
        for (r : file_size .. PLACES - 1) { kind[r] = HOLE; boxes_in[r] = 0 }
        r = file_size;
        put(r, FINISHED, committed_pending);
        put(r + 1, COMMIT, 0);
        CHECK(has_each_box_once, committed_end == r + 2)
    }
}

init
{
    byte me;
    atomic {
        choose_fault();
        /* The file gets its name only once it has its first snapshot. */
        kind[0] = PENDING; boxes_in[0] = ALL; kind[1] = COMMIT; file_size = 2; log_size = 2;
        run leader();
        for (me : 1 .. RANKS - 1) { run follower(me) }
        run kill_and_resume()
    }
}
