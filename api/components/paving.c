#include "api/components/paving.h"

#include <stdlib.h>

#include "api/kinds/metric.h"
#include "api/solver/run.h"
#include "core/base/error.h"

/* A solution at a true end of the period lies in a box that reaches within the slack of the
 * rounded end. Joining a few more boxes than that can only lower the count. */
static bw_box_axis axis_of(const bw_model *model, size_t index)
{
    const bw_variable *v = &model->variables.at[index];
    const double slack = v->is_periodic ? bw_seam_slack(v) : NAN;
    return (bw_box_axis){1 + 2 * index, {bw_lo(v->domain) + slack, v->domain.hi - slack}};
}

bool bw_paving_init(bw_paving *p, bw_run *run, bw_error *error)
{
    *p = (bw_paving){run, run->delivery.columns, .threads = (int)run->search.plan.threads,
                     (double)run->search.plan.memory_limit, PTHREAD_MUTEX_INITIALIZER};
    bw_options only_vars = {0};
    memcpy(only_vars.vars, run->options.vars, sizeof only_vars.vars);
    bw_metric chosen;
    bool ok = bw_metric_init(&chosen, run->model, &only_vars, error);
    for (size_t i = 0; ok && i < chosen.count; i++)
        ok = BW_PUSH(p->axes, axis_of(run->model, chosen.variables[i])) || bw_fail_memory(error);
    bw_metric_free(&chosen);
    return ok;
}

void bw_paving_free(bw_paving *p)
{
    free(p->axes.at);
    free(p->numbers.at);
    pthread_mutex_destroy(&p->lock);
}

static double bytes_for(const bw_paving *p, double count)
{
    return count * ((double)(p->columns * sizeof(double)) + bw_box_tree_bytes(p->columns));
}

bool bw_paving_fits(const bw_paving *p, size_t count, double other_bytes)
{
    enum { OVERSHOOT = 1 << 22 }; /* for the blocks that each worker held at the stop */
    return count < UINT32_MAX && bytes_for(p, (double)count) + other_bytes <=
                                     p->memory_limit + (double)OVERSHOOT * p->threads;
}

bool bw_paving_check_room(const bw_paving *p, double other_bytes, bw_error *error)
{
    if (bw_paving_fits(p, p->count, other_bytes))
        return true;
    if (p->count >= UINT32_MAX)
        return bw_fail(error, BW_BAD_INPUT,
                       "%zu boxes are too many to cluster; pave with a larger --eps", p->count);
    return bw_fail(error, BW_BAD_INPUT,
                   "clustering these %zu boxes needs about %.0f MB, which is more than the memory "
                   "limit; raise --memory-limit, or pave with a larger --eps",
                   p->count, ceil((bytes_for(p, (double)p->count) + other_bytes) / 0x1p20));
}

/* The pending boxes will become rows too. The frontier's memory bounds their number. */
static void watch(bw_paving *p)
{
    const double seconds_for_a_number = 4e-8, share = 0.8; /* the rest is for the clusters */
    bw_run *run = p->run;
    const double frontier = (double)atomic_load(&run->search.budget.used),
                 count = (double)(p->count + run->search.stored.total.boxes) +
                         frontier / (double)run->problem.shape.bytes;
    if (bytes_for(p, count) + frontier > share * p->memory_limit || count > share * UINT32_MAX)
        bw_search_stop(&run->search, BW_MEMORY_LIMIT);
    if (bw_now() + count * (double)p->columns * seconds_for_a_number / sqrt(p->threads) >
        run->deadline + 0.05)
        bw_search_stop(&run->search, BW_TIME_LIMIT);
}

void bw_paving_watch(bw_paving *p)
{
    pthread_mutex_lock(&p->lock);
    watch(p);
    pthread_mutex_unlock(&p->lock);
}

/* Too many rows are no failure yet, so that the run file still gets its last snapshot. */
bool bw_paving_add(bw_paving *p, const double *rows, size_t count, bw_error *error)
{
    const size_t numbers = count * p->columns;
    bool ok = true;
    pthread_mutex_lock(&p->lock);
    p->count += count;
    if (!bw_paving_fits(p, p->count, 0)) {
        free(p->numbers.at);
        memset(&p->numbers, 0, sizeof p->numbers);
    } else if ((ok = BW_RESERVE(p->numbers, numbers))) {
        memcpy(p->numbers.at + p->numbers.count, rows, numbers * sizeof *rows);
        p->numbers.count += numbers;
    }
    if (!p->run->search.is_over && !p->run->is_export)
        watch(p);
    pthread_mutex_unlock(&p->lock);
    return ok || bw_fail_memory(error);
}
