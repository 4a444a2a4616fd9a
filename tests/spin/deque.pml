/* parallel/pool/deque.c: each box is taken exactly once. One statement is one access to shared memory.
 *
 * The owner pushes and pops batches in any order, at both ends, while thieves steal. The ring
 * starts with 2 places, not 16, so that it wraps around and grows. Boxes are numbered from 1:
 * a place holds 0 before it is written.
 *
 * check with: BOXES=4 THIEVES=2 BATCH=2 */
#include "fault.inc"

#define FAULT_TOP_READ_BEFORE_BOTTOM_IS_LOWERED 1 /* is_taken_once */
#define FAULT_OWNER_DOES_NOT_RACE_FOR_THE_LAST 2  /* is_taken_once */
#define FAULT_OLDEST_POPPED_BY_A_PLAIN_STORE 3    /* is_taken_once */
#define FAULT_BOTTOM_RAISED_BEFORE_THE_ITEMS 4    /* is_taken_once */
#define FAULT_RING_PUBLISHED_BEFORE_THE_COPY 5    /* is_taken_once */
#define FAULT_OUTGROWN_RING_FREED 6               /* is_taken_once */
#define FAULT_THIEF_READS_AFTER_IT_HAS_WON 7      /* is_taken_once */
#define FAULT_BOTTOM_NOT_RESTORED 8               /* is_none_lost */

short top, bottom;
byte ring = 2;  /* a ring goes by its size: 2, 4 or 8 */
byte items[14]; /* of the rings, end to end */
#define ITEM(size, index) items[size - 2 + (index) % size]

byte taken;          /* a bit for each box */
byte thieves_at_work; /* between winning a box and having it */
hidden byte is_taken_once, is_none_lost;

inline take(box)
{
    d_step {
        CHECK(is_taken_once, box != 0 && !(taken & (1 << box)));
        taken = taken | (1 << box)
    }
}

/* Only the owner writes items, the ring and `bottom`, so its reads of them need no step. */
inline copy_out(from, to)
{
    atomic {
        assert(to - from <= count);
        for (i : from .. to - 1) { take(ITEM(ring, i)) }
    }
}

inline reserve()
{
    atomic {
        seen = top;
        old = ring;
        size = ring;
        do
        :: size < bottom - seen + count -> size = 2 * size
        :: else -> break
        od
    }
    if
    :: size > old ->
        ring = (BROKEN(FAULT_RING_PUBLISHED_BEFORE_THE_COPY) -> size : old);
        do
        :: d_step { seen < bottom -> ITEM(size, seen) = ITEM(old, seen); seen++ }
        :: else -> break
        od;
        atomic {
            ring = size;
            if
            :: BROKEN(FAULT_OUTGROWN_RING_FREED) -> for (i : 0 .. old - 1) { ITEM(old, i) = 0 }
            :: else
            fi
        }
    :: else
    fi
}

inline push()
{
    atomic {
        seen = 0; old = 0; size = 0; i = 0;
        end = bottom + count;
        first = bottom;
        bottom = (BROKEN(FAULT_BOTTOM_RAISED_BEFORE_THE_ITEMS) -> end : bottom)
    }
    do
    :: d_step { first < end -> pushed++; ITEM(ring, first) = pushed; first++ }
    :: else -> break
    od;
    bottom = end
}

/* A compare-and-swap of `top` to `end`. One that fails for no reason changes nothing. */
inline swap_top(has_won)
{
    d_step {
        has_won = top == seen;
        if
        :: has_won -> top = end
        :: else -> seen = top
        fi
    }
}

inline pop_newest()
{
    atomic { end = bottom; first = end - count; seen = top }
    bottom = first;
    seen = (BROKEN(FAULT_TOP_READ_BEFORE_BOTTOM_IS_LOWERED) -> seen : top);
    if
    :: seen < first + BROKEN(FAULT_OWNER_DOES_NOT_RACE_FOR_THE_LAST) -> copy_out(first, end)
    :: else ->
        do
        :: seen < end && !won -> swap_top(won)
        :: else -> break
        od;
        bottom = (BROKEN(FAULT_BOTTOM_NOT_RESTORED) && won -> first + 1 : end);
        copy_out(seen, end)
    fi
}

inline pop_oldest()
{
    seen = top;
    do
    :: end = (seen + count < bottom -> seen + count : bottom);
        if
        :: seen >= end || won -> break
        :: else ->
            if
            :: BROKEN(FAULT_OLDEST_POPPED_BY_A_PLAIN_STORE) -> atomic { top = end; won = true }
            :: else -> swap_top(won)
            fi
        fi
    od;
    copy_out(seen, end)
}

proctype owner()
{
    short seen, first, end, i;
    byte count, pushed, old, size;
    bool won;
    do
    :: atomic { pushed < BOXES || top < bottom -> select(count : 1 .. BATCH) }
        if
        :: pushed + count <= BOXES -> reserve(); push()
        :: pop_newest()
        :: pop_oldest()
        fi;
        d_step { seen = 0; first = 0; end = 0; i = 0; count = 0; old = 0; size = 0; won = false }
    :: else -> break
    od;
    thieves_at_work == 0;
    d_step { CHECK(is_none_lost, taken == (2 << BOXES) - 2) }
}

proctype thief()
{
    short seen;
    byte size, box;
    do
    :: seen = top;
        if
        :: seen < bottom ->
            size = ring;
            box = ITEM(size, seen);
            if
            :: atomic { top == seen -> top++; thieves_at_work++ }
                atomic {
                    box = (BROKEN(FAULT_THIEF_READS_AFTER_IT_HAS_WON) -> ITEM(size, seen) : box);
                    take(box);
                    thieves_at_work--;
                    seen = 0; size = 0; box = 0
                }
            :: atomic { top != seen -> seen = 0; size = 0; box = 0 }
            fi
        :: atomic { seen >= bottom -> seen = 0 }
        fi
    od
}

init
{
    byte i;
    atomic {
        choose_fault();
        run owner();
        for (i : 1 .. THIEVES) { run thief() }
    }
}
