/* parallel/cluster: lifelines, receipts and barriers. Nothing is under way at a barrier's cut, the
 * leader has all its receipts only when no rank has work, and the search always ends.
 *
 * A step is what a rank does between two looks at its mail. A message may take any time, but those
 * from one rank to another stay in order. The threads of a rank are one (threads.pml), its boxes
 * are a count, and news is left out: it is counted like any other message, and carries no box.
 * TRIES is RANDOM_TRIES; CALLS and REBALANCES bound the barriers and requests that clocks cause.
 *
 * check with: RANKS=2 BOXES=3 SPLITS=1 TRIES=2 CALLS=1 REBALANCES=1
 * check with: RANKS=3 BOXES=3 SPLITS=0 TRIES=0 CALLS=1 REBALANCES=0
 * check with: RANKS=3 BOXES=2 SPLITS=0 TRIES=1 CALLS=0 REBALANCES=0
 * check with: RANKS=4 BOXES=2 SPLITS=0 TRIES=0 CALLS=0 REBALANCES=0 */
#include "fault.inc"

#define FAULT_CUT_AFTER_ONE_ROUND 1          /* is_nothing_under_way */
#define FAULT_RECEIPT_NOT_HELD_BACK 2        /* is_all_work_done */
#define FAULT_WORK_NEEDS_NO_RECEIPT 3      /* is_all_work_done */
#define FAULT_BUSY_RANK_SENDS_NO_RECEIPT 4   /* invalid end state */
#define FAULT_RECEIPTS_KEPT_OVER_A_BARRIER 5 /* invalid end state */
#define FAULT_CALL_NOT_SENT 6                /* invalid end state */

#define LEADER 0
#define NO_ONE 15
#define BIT(rank) (1 << (rank))

mtype = { REQUEST, ANSWER, LIFELINE, DONATION, RECEIPT, CALL }
chan links[RANKS * RANKS] = [6] of { mtype, byte };
#define LINK(from, to) links[(from) * RANKS + (to)]

/* bw_cluster and bw_lifelines. The ties are sets of ranks. */
typedef rank_state {
    byte boxes;
    short balance; /* messages sent less messages received */
    unsigned asks_us : 4, hangs_on_us : 4, we_hang_on : 4, creditor : 4, receipts : 4, tries : 2;
    bool is_asking, is_called, is_at_barrier, sits_out, has_reported
}
rank_state of_rank[RANKS];
#define MY of_rank[me]

/* The gather in progress. */
byte reports, sum_of_boxes;
short sum_of_balance;
bool is_over;

/* Not in the code: */
byte unfinished = BOXES, splits = SPLITS, calls = CALLS, rebalances = REBALANCES;
hidden byte is_nothing_under_way, is_every_box_at_the_cut, is_all_work_done, is_room_on_the_link;
hidden byte r, step, tag, size, work, set_aside, first_busy;

inline send(to, what, how_many)
{
    CHECK(is_room_on_the_link, len(LINK(me, to)) < 6);
    MY.balance++;
    LINK(me, to) ! what, how_many
}

inline take_work(from)
{
    MY.boxes = MY.boxes + size;
    MY.tries = TRIES;
    if
    :: BROKEN(FAULT_WORK_NEEDS_NO_RECEIPT)
    :: else ->
        if
        :: MY.creditor == NO_ONE && me != LEADER && !BROKEN(FAULT_RECEIPT_NOT_HELD_BACK) ->
            MY.creditor = from
        :: else ->
            if
            :: !MY.is_at_barrier && !BROKEN(FAULT_BUSY_RANK_SENDS_NO_RECEIPT) -> send(from, RECEIPT, 0)
            :: else
            fi
        fi
    fi
}

inline receive(from)
{
    LINK(from, me) ? tag, size;
    MY.balance--;
    if
    :: tag == CALL -> MY.is_called = true
    :: tag == REQUEST -> MY.asks_us = MY.asks_us | BIT(from)
    :: tag == LIFELINE -> MY.hangs_on_us = MY.hangs_on_us | BIT(from)
    :: tag == ANSWER -> MY.is_asking = false
    :: tag == DONATION -> MY.we_hang_on = MY.we_hang_on & ~BIT(from)
    :: tag == RECEIPT -> MY.receipts--
    fi;
    if
    :: size > 0 -> take_work(from)
    :: else
    fi
}

/* A work message holds every other box. A request is answered in any case, a lifeline only with boxes. */
inline serve(ties, reply, has_boxes)
{
    work = (has_boxes -> MY.boxes / 2 : 0);
    if
    :: (ties & BIT(r)) && (work > 0 || reply == ANSWER) ->
        MY.boxes = MY.boxes - work;
        send(r, reply, work);
        MY.receipts = MY.receipts + (work > 0 && !BROKEN(FAULT_WORK_NEEDS_NO_RECEIPT));
        ties = ties & ~BIT(r)
    :: else
    fi
}

inline give()
{
    for (r : 0 .. RANKS - 1) {
        serve(MY.asks_us, ANSWER, true);
        serve(MY.hangs_on_us, DONATION, true)
    }
    skip
}

#define EACH_LIFELINE(action) \
    step = 1; \
    do \
    :: step < RANKS -> r = (me + step) % RANKS; action; step = 2 * step \
    :: else -> break \
    od; \
    skip

inline hang_on()
{
    if
    :: !(MY.we_hang_on & BIT(r)) -> send(r, LIFELINE, 0); MY.we_hang_on = MY.we_hang_on | BIT(r)
    :: else
    fi
}

inline ask(victim)
{
    MY.is_asking = true;
    send(victim, REQUEST, 0)
}

inline seek_boxes(victim)
{
    if
    :: MY.tries > 0 -> MY.tries--; ask(victim)
    :: else -> EACH_LIFELINE(hang_on())
    fi
}

inline rest(victim)
{
    for (r : 0 .. RANKS - 1) { serve(MY.asks_us, ANSWER, false) }
    if
    :: !MY.sits_out && !MY.is_asking -> seek_boxes(victim)
    :: else
    fi;
    if
    :: MY.receipts == 0 && MY.creditor != NO_ONE ->
        send(MY.creditor, RECEIPT, 0);
        MY.creditor = NO_ONE
    :: MY.receipts == 0 && me == LEADER ->
        set_aside = 0;
        for (r : 0 .. RANKS - 1) { set_aside = set_aside + of_rank[r].sits_out * of_rank[r].boxes }
        CHECK(is_all_work_done, unfinished == set_aside);
        MY.is_called = true
    :: else
    fi
}

inline come_to_barrier()
{
    if
    :: !BROKEN(FAULT_CALL_NOT_SENT) -> EACH_LIFELINE(send(r, CALL, 0))
    :: else
    fi;
    MY.is_at_barrier = true
}

inline read_all_messages()
{
    r = 0;
    do
    :: r < RANKS && len(LINK(r, me)) > 0 -> receive(r)
    :: r < RANKS && len(LINK(r, me)) == 0 -> r++
    :: r == RANKS -> break
    od;
    skip
}

inline report()
{
    sum_of_balance = sum_of_balance + MY.balance;
    sum_of_boxes = sum_of_boxes + MY.boxes;
    MY.has_reported = true;
    reports++
}

/* The end of reach_cut, share_out and bw_lifelines_reset. A rank reads no mail before it has done
 * these, so all may as well do them at once. */
inline leave_barrier(is_limit_scarce)
{
    for (r : 0 .. RANKS * RANKS - 1) { CHECK(is_nothing_under_way, len(links[r]) == 0) }
    CHECK(is_every_box_at_the_cut, sum_of_boxes == unfinished);
    is_over = sum_of_boxes == 0;
    first_busy = 0;
    for (r : 0 .. RANKS - 1) {
        first_busy = first_busy + (first_busy == r && of_rank[r].boxes == 0);
        of_rank[r].sits_out = is_limit_scarce && r != first_busy;
        of_rank[r].balance = 0;
        of_rank[r].is_called = false;
        of_rank[r].is_at_barrier = false;
        of_rank[r].asks_us = 0;
        of_rank[r].hangs_on_us = 0;
        of_rank[r].we_hang_on = 0;
        of_rank[r].is_asking = false;
        of_rank[r].tries = TRIES;
        of_rank[r].creditor = (r == LEADER -> NO_ONE : (r - 1) / 2);
        of_rank[r].receipts = BROKEN(FAULT_RECEIPTS_KEPT_OVER_A_BARRIER) * of_rank[r].receipts +
                              (2 * r + 1 < RANKS) + (2 * r + 2 < RANKS)
    }
    skip
}

inline end_round(is_limit_scarce)
{
    if
    :: sum_of_balance == 0 || BROKEN(FAULT_CUT_AFTER_ONE_ROUND) -> leave_barrier(is_limit_scarce)
    :: else
    fi;
    for (r : 0 .. RANKS - 1) { of_rank[r].has_reported = false }
    reports = 0;
    sum_of_boxes = 0;
    sum_of_balance = 0
}

#define OTHER(n) ((me + n) % RANKS)
#define IS_OUT (!is_over && !MY.is_at_barrier)
#define IS_BUSY (IS_OUT && !MY.is_called && MY.boxes > 0 && !MY.sits_out)
#define IS_IDLE (IS_OUT && !MY.is_called && (MY.boxes == 0 || MY.sits_out))
/* The code goes round while it waits. Here a rank takes only the steps that change something. */
#define CAN_GIVE (MY.asks_us || (MY.hangs_on_us && MY.boxes > 1))
#define CAN_REST (MY.asks_us || (!MY.sits_out && !MY.is_asking && (MY.tries || !MY.we_hang_on || \
    (RANKS > 2 && MY.we_hang_on != BIT(OTHER(1)) + BIT(OTHER(2))))) || \
    (MY.receipts == 0 && (MY.creditor != NO_ONE || me == LEADER)))
#define STEPS_WITH(n) \
    :: d_step { n < RANKS && IS_OUT && len(LINK(OTHER(n), me)) > 0 -> receive(OTHER(n)) } \
    :: d_step { n < RANKS && IS_IDLE && CAN_REST -> rest(OTHER(n)) } \
    :: d_step { n < RANKS && IS_BUSY && rebalances > 0 && !MY.is_asking -> rebalances--; ask(OTHER(n)) }

proctype rank(byte me)
{
accept:
    do
    :: d_step { IS_BUSY -> MY.boxes--; unfinished-- }
    :: d_step { IS_BUSY && splits > 0 -> MY.boxes++; unfinished++; splits-- }
    :: d_step { IS_BUSY && CAN_GIVE -> give() }
    STEPS_WITH(1)
    STEPS_WITH(2)
    STEPS_WITH(3)
    /* A snapshot is due, or a share of a limit is spent. */
    :: d_step { IS_OUT && !MY.is_called && calls > 0 -> calls--; MY.is_called = true }
    /* In the first round, mail may be late. It does come, so a later round reads all of it. */
    :: d_step { IS_OUT && MY.is_called -> come_to_barrier(); report() }
    :: d_step { IS_OUT && MY.is_called -> come_to_barrier(); read_all_messages(); report() }
    :: d_step { MY.is_at_barrier && !MY.has_reported -> read_all_messages(); report() }
    :: d_step { me == LEADER && reports == RANKS -> end_round(false) }
    :: d_step { me == LEADER && reports == RANKS -> end_round(true) }
    :: is_over -> break
    od
}

init
{
    byte me;
    atomic {
        choose_fault();
        of_rank[LEADER].boxes = BOXES;
        sum_of_boxes = BOXES;
        d_step { end_round(false) } /* a search begins with a barrier */
        for (me : 0 .. RANKS - 1) { run rank(me) }
    }
}
