/* The ends of the ranges that a search is for, and how far solutions are known to reach toward
 * each. All the threads share one.
 *
 * Range i has the ends 2i, its lower, and 2i + 1. Values are measured outward, so those of a lower
 * end are negated, and at either end larger is better. */
#ifndef BW_ENDS_H
#define BW_ENDS_H

#include "strategies/task.h"

struct bw_range_ends {
    size_t count;
    uint32_t *variables; /* by range */
    /* By end, and they only rise. A proved solution reaches the first. The second is where the
     * search gave up on a box, so that it is in vain to refine what lies short of that. */
    _Atomic double *reached, *given_up;
    _Atomic uint64_t advances; /* of `reached`, so far */

    /* By end, as the reducer last found them (strategies/reduce/ranges.c): the best solution that
     * this process holds, or NULL; and a bound on the solutions in its boxes. */
    const bw_box **solutions;
    double *bounds;
};

/* These serve as members of the goal. They keep the task's ends, for the model's watched variables.
 * The news is how far solutions reach toward each end. */
bool bw_ends_init(bw_task *task);
void bw_ends_free(bw_task *task);
void bw_ends_write_news(const bw_task *task, uint64_t *version, bw_bytes *news);
void bw_ends_read_news(const bw_task *task, const char *news, size_t size);

static inline bool bw_is_upper_end(size_t end) { return end % 2; }
static inline size_t bw_opposite(size_t end) { return end ^ 1; }

/* No point of the box lies beyond the first of these, and none short of the second. */
static inline double bw_outer_side(const bw_range_ends *ends, const bw_box *box, size_t end)
{
    const bw_interval x = box->x[ends->variables[end / 2]];
    return bw_is_upper_end(end) ? x.hi : x.neg_lo;
}
static inline double bw_inner_side(const bw_range_ends *ends, const bw_box *box, size_t end)
{
    return -bw_outer_side(ends, box, bw_opposite(end));
}

static inline double bw_reached(const bw_range_ends *ends, size_t end)
{
    return atomic_load_explicit(&ends->reached[end], memory_order_relaxed);
}
static inline bool bw_has_solution(const bw_range_ends *ends)
{
    return bw_reached(ends, 0) > -INFINITY;
}

/* Safe in any thread. The first returns whether the value was beyond what had been reached. */
bool bw_advance(bw_range_ends *ends, size_t end, double value);
void bw_give_up_short_of(bw_range_ends *ends, size_t end, double value);

/* Whether a solution in the box could widen some range. */
bool bw_sticks_out(const bw_range_ends *ends, const bw_box *box);

/* Whether an end that lies between `inner` and `outer` is known well enough: within the gap of a
 * range this wide, or within eps. An end with no bound is, once a solution passes BW_UNBOUNDED. */
bool bw_is_closed(const bw_strategy *strategy, double inner, double outer, double width);

#endif
