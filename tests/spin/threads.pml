/* parallel/search.c and bw_wait_for_work in parallel/loop.c: at a pause no worker holds a box, the
 * search ends only when it is done or stopped, and it always ends.
 *
 * A deque is a count, which deque.pml justifies. A loop that only waits is a guard here, so waiting
 * for ever is an invalid end state, and any other run that never ends is a cycle.
 *
 * check with: WORKERS=2 SPLITS=3 SIGNALS=2
 * check with: WORKERS=3 SPLITS=2 SIGNALS=0 */
#include "fault.inc"

#define FAULT_LAST_TO_IDLE_ASKS_NO_PAUSE 1             /* invalid end state */
#define FAULT_IDLE_COUNT_NOT_ATOMIC 2                  /* invalid end state */
#define FAULT_EMPTY_POOL_ENDS_IT 3                     /* is_done_or_stopped */
#define FAULT_OUTBOX_NOT_FLUSHED 4                     /* is_at_rest */
#define FAULT_PAUSE_NOT_CLEARED 5                      /* acceptance cycle */
#define FAULT_PAUSE_CLEARED_AFTER_READING_THE_REASON 6 /* is_stop_kept */

byte deque[WORKERS];
bool is_popping[WORKERS]; /* its `bottom` is lowered, so to others it may seem empty */
byte idle;
bool wants_pause, reason, is_over;
byte arrived;
bool phase;

/* Not in the code: */
byte splits = SPLITS;
byte unreported = 1; /* boxes that are neither split nor with the sink */
bool has_stop_returned, is_end_claimed;
hidden byte is_at_rest, is_done_or_stopped, is_stop_kept, pending, k;

inline barrier()
{
    d_step {
        my_phase = phase;
        arrived = (arrived + 1) % WORKERS;
        phase = phase ^ (arrived == 0)
    }
    d_step { phase != my_phase -> my_phase = false }
}

#define SEEMS_TO_HAVE_BOXES(w) (deque[w] > is_popping[w])
#define SOME_SEEM_TO_HAVE_BOXES \
    (SEEMS_TO_HAVE_BOXES(0) || SEEMS_TO_HAVE_BOXES(1) || SEEMS_TO_HAVE_BOXES(WORKERS - 1))

inline take()
{
    if
    :: d_step { deque[me] > 0 -> is_popping[me] = true }
        d_step { has_box = deque[me] > 0; deque[me] = deque[me] - has_box; is_popping[me] = false }
    :: else
    fi;
    victim = me;
    do /* any deque that seemed to have a box may have seemed the fullest */
    :: d_step {
            !has_box && i < WORKERS - 1 && SEEMS_TO_HAVE_BOXES((me + i + 1) % WORKERS) -> i++;
            victim = (me + i) % WORKERS
        }
    :: d_step {
            !has_box && i < WORKERS - 1 &&
            (victim != me || !SEEMS_TO_HAVE_BOXES((me + i + 1) % WORKERS)) -> i++
        }
    :: d_step { has_box || i == WORKERS - 1 -> i = 0 } break
    od;
    atomic { /* a steal that loses its race is as if it came after the winner's */
        if
        :: victim != me ->
            has_box = SEEMS_TO_HAVE_BOXES(victim);
            deque[victim] = deque[victim] - has_box
        :: else
        fi;
        victim = 0
    }
}

inline wait_for_work()
{
    if
    :: BROKEN(FAULT_IDLE_COUNT_NOT_ATOMIC) -> i = idle; d_step { idle = i + 1; i = 0 }
        is_last = idle == WORKERS
    :: d_step { !BROKEN(FAULT_IDLE_COUNT_NOT_ATOMIC) -> idle++; is_last = idle == WORKERS }
    fi;
    is_last = is_last || BROKEN(FAULT_EMPTY_POOL_ENDS_IT);
    do /* bw_pool_seems_empty looks at one deque at a time */
    :: d_step { is_last && i < WORKERS -> is_last = !SEEMS_TO_HAVE_BOXES(i); i++ }
    :: d_step {
            !is_last || i == WORKERS ->
            wants_pause = wants_pause || (is_last && !BROKEN(FAULT_LAST_TO_IDLE_ASKS_NO_PAUSE));
            is_end_claimed = is_end_claimed || (is_last && BROKEN(FAULT_EMPTY_POOL_ENDS_IT));
            is_last = false;
            i = 0
        }
        break
    od;
    wants_pause || SOME_SEEM_TO_HAVE_BOXES;
    idle--
}

inline do_shift()
{
    do
    :: !wants_pause ->
        take();
        if
        :: d_step {
                has_box && splits > 0 -> has_box = false;
                splits--; unreported++; deque[me] = deque[me] + 2
            }
        :: d_step { has_box -> outbox++; has_box = false }
        :: !has_box -> wait_for_work()
        fi
    :: d_step {
            wants_pause ->
            unreported = unreported - (BROKEN(FAULT_OUTBOX_NOT_FLUSHED) -> 0 : outbox);
            outbox = 0
        }
        break
    od
}

inline hold_pause()
{
    wants_pause = wants_pause && (BROKEN(FAULT_PAUSE_NOT_CLEARED) ||
                                  BROKEN(FAULT_PAUSE_CLEARED_AFTER_READING_THE_REASON));
    d_step {
        pending = 0;
        for (k : 0 .. WORKERS - 1) { pending = pending + deque[k] }
        CHECK(is_at_rest, pending == unreported);
        is_over = reason || pending == 0 || is_end_claimed;
        CHECK(is_done_or_stopped, !is_over || reason || unreported == 0)
    }
    d_step {
        wants_pause = wants_pause && !BROKEN(FAULT_PAUSE_CLEARED_AFTER_READING_THE_REASON);
        CHECK(is_stop_kept, !has_stop_returned || is_over || wants_pause)
    }
}

proctype worker(byte me)
{
    bool my_phase, has_box, is_last;
    byte i, victim, outbox;
    do
    :: barrier();
        if
        :: me == 0 ->
accept:     hold_pause()
        :: else
        fi;
        barrier();
        if
        :: is_over -> break
        :: else -> do_shift()
        fi
    od
}

/* A clock, a signal handler or another thread, at any time. */
proctype outsider()
{
    byte signals = SIGNALS;
    do
    :: break
    :: d_step { signals > 1 -> signals--; wants_pause = true }
    :: d_step { signals > 0 -> signals = 0; reason = true }
        d_step { wants_pause = true; has_stop_returned = true }
    od
}

init
{
    byte w;
    atomic {
        choose_fault();
        deque[0] = 1;
        for (w : 0 .. WORKERS - 1) { run worker(w) }
        run outsider()
    }
}
