#include "strategies/goal/ends.h"

#include <stdlib.h>

#include "strategies/goal/optimise.h"

bool bw_ends_init(bw_task *task)
{
    const bw_model *model = task->problem->model;
    bw_range_ends *ends = task->ends = bw_allocate(1, sizeof *ends);
    if (!ends)
        return false;
    const size_t count = ends->count = 2 * model->watched.count;
    ends->variables = bw_allocate(count / 2, sizeof *ends->variables);
    ends->reached = bw_allocate(2 * count, sizeof *ends->reached);
    ends->solutions = bw_allocate(count, sizeof(bw_box *));
    ends->bounds = bw_allocate(count, sizeof *ends->bounds);
    if (!ends->variables || !ends->reached || !ends->solutions || !ends->bounds)
        return false;
    ends->given_up = ends->reached + count;
    for (size_t end = 0; end < count; end++) {
        ends->variables[end / 2] = model->graph.nodes.at[model->watched.at[end / 2]].arg[0];
        atomic_init(&ends->reached[end], -INFINITY);
        atomic_init(&ends->given_up[end], -INFINITY);
    }
    return true;
}

void bw_ends_free(bw_task *task)
{
    bw_range_ends *ends = task->ends;
    if (!ends)
        return;
    free(ends->variables);
    free((void *)ends->reached);
    free(ends->solutions);
    free(ends->bounds);
    free(ends);
}

void bw_ends_write_news(const bw_task *task, uint64_t *version, bw_bytes *news)
{
    const bw_range_ends *ends = task->ends;
    const uint64_t advances = atomic_load(&ends->advances);
    if (advances == *version || !BW_RESERVE(*news, ends->count * sizeof(double)))
        return;
    *version = advances;
    for (size_t end = 0; end < ends->count; end++)
        bw_bytes_add(news, &(double){bw_reached(ends, end)}, sizeof(double));
}

void bw_ends_read_news(const bw_task *task, const char *news, size_t size)
{
    for (size_t end = 0; end < size / sizeof(double); end++)
        bw_advance(task->ends, end, ((const double *)news)[end]);
}

static bool raise_to(_Atomic double *shared, double value)
{
    double old = atomic_load_explicit(shared, memory_order_relaxed);
    while (value > old && !atomic_compare_exchange_weak(shared, &old, value)) {
    }
    return value > old;
}

bool bw_advance(bw_range_ends *ends, size_t end, double value)
{
    const bool is_further = raise_to(&ends->reached[end], value);
    if (is_further)
        atomic_fetch_add(&ends->advances, 1);
    return is_further;
}

void bw_give_up_short_of(bw_range_ends *ends, size_t end, double value)
{
    raise_to(&ends->given_up[end], value);
}

bool bw_sticks_out(const bw_range_ends *ends, const bw_box *box)
{
    for (size_t end = 0; end < ends->count; end++)
        if (bw_outer_side(ends, box, end) > bw_reached(ends, end))
            return true;
    return false;
}

/* The factor is more than all the rounding here, in any mode, so no gap is understated. */
bool bw_is_closed(const bw_strategy *strategy, double inner, double outer, double width)
{
    if (outer == INFINITY || inner == -INFINITY)
        return inner > BW_UNBOUNDED;
    const double least = bw_max(strategy->eps, 1e-12 * fabs(inner));
    return outer - inner <= (1 - 1e-14) * bw_max(strategy->gap * bw_min(width, DBL_MAX), least);
}
