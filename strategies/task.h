/* What a search is asked to do, as every strategy sees it. All the threads share one. */
#ifndef BW_TASK_H
#define BW_TASK_H

#include <stdatomic.h>

#include "core/base/interrupt.h"
#include "core/problem/problem.h"
#include "strategies/strategy.h"

typedef struct bw_range_ends bw_range_ends;

typedef struct {
    const bw_problem *problem;
    const bw_strategy *strategy;
    /* The least value of the objective that a proved solution is known to reach. It only falls, and
     * stays infinite if there is no objective. */
    _Atomic double *upper_bound;
    bw_interrupt interrupt; /* of long work on one box */
    bw_range_ends *ends;    /* strategies/goal/ends.h; NULL unless ranges are wanted */
} bw_task;

static inline double bw_upper_bound(const bw_task *task)
{
    return atomic_load_explicit(task->upper_bound, memory_order_relaxed);
}

/* Safe in any thread. Returns whether the value was below the bound. */
static inline bool bw_improve_upper_bound(const bw_task *task, double value)
{
    double bound = bw_upper_bound(task);
    while (value < bound && !atomic_compare_exchange_weak(task->upper_bound, &bound, value)) {
    }
    return value < bound;
}

#endif
