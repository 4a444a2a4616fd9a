#include "api/kinds/spread.h"

#include <stdlib.h>

#include "core/base/random.h"
#include "core/base/rounding.h"
#include "parallel/frontier/sampling.h"
#include "parallel/jobs.h"

typedef struct {
    bw_search *search;
    const double *rows;
    size_t count;
    const bw_kd_tree *tree; /* of the rows */
    size_t tried;           /* of them, for the spread */
    bool trusts_keys; /* they are about the windows, which are the domains if those are bounded */
    _Atomic bool lacks_memory;
    double *sums;          /* by part: of the distances to the nearest sample */
    _Atomic double square; /* the farthest that a box reaches, so far */
} measurement;

/* One thread's means. */
typedef struct {
    measurement *measurement;
    bw_box *box;
    double *centre;
    const double *last; /* the sample that served the last box */
} measurer;

static void centre_of_row(const measurement *p, size_t index, bw_box *box, double *centre)
{
    const bw_shape *shape = &p->search->task.problem->shape;
    bw_box_from_row(shape, box, p->rows + index * (1 + 2 * shape->variables));
    bw_metric_centre(p->search->task.strategy->metric, box->x, centre);
}

/* In a shuffled order: the samples may come sorted, which would make the tree a list. */
static bool fill(const measurement *p, bw_kd_tree *tree, double *points)
{
    const size_t stride = tree->metric->stride;
    bw_box *box = bw_allocate(1, p->search->task.problem->shape.bytes);
    bool ok = box && points;
    uint64_t random = 0;
    for (size_t i = 0; ok && i < p->count; i++) {
        double *place = points + bw_random_bits(&random) % (i + 1) * stride;
        memmove(points + i * stride, place, stride * sizeof *points);
        centre_of_row(p, i, box, place);
    }
    for (size_t i = 0; ok && i < p->count; i++)
        ok = bw_kd_tree_add(tree, points + i * stride);
    free(box);
    return ok;
}

/* All the samples, or as many as can afford a scan of all for each. */
static size_t affordable(size_t count, const bw_metric *metric)
{
    enum { FEWEST = 100, MOST = 5000, COORDINATES = 1 << 28 };
    const size_t fit = COORDINATES / (count * metric->count + 1), wanted = fit < FEWEST ? FEWEST
                                                                           : fit > MOST ? MOST
                                                                                        : fit;
    return wanted < count ? wanted : count;
}

/* The rows tried lie one in each stretch of equal length, by lot: a fixed step might keep time
 * with the order in which the samples fill the gaps. */
static double distance_to_neighbour(measurer *j, size_t stretch)
{
    const measurement *p = j->measurement;
    const size_t first = stretch * p->count / p->tried, end = (stretch + 1) * p->count / p->tried;
    bw_near near;
    centre_of_row(p, first + bw_mix(stretch) % (end - first), j->box, j->centre);
    bw_kd_tree_search(p->tree, j->centre, 2, SIZE_MAX, &near);
    return near.count == 2 ? sqrt(bw_metric_square(p->tree->metric, j->centre, near.points[1]))
                           : NAN;
}

static void reach_box(void *context, bw_ranked entry)
{
    const bw_box *box = entry.box;
    measurer *j = context;
    measurement *p = j->measurement;
    double known = atomic_load_explicit(&p->square, memory_order_relaxed);
    double key = p->trusts_keys ? entry.key : INFINITY;
    if (key <= known || (j->last && bw_metric_farthest(p->tree->metric, box->x, j->last) <= known))
        return;
    key = bw_min(bw_kd_tree_farthest(p->tree, box->x, BW_USUAL_LEAVES, j->centre, &j->last), key);
    while (key > known && !atomic_compare_exchange_weak(&p->square, &known, key)) {
    }
}

static void measure_part(void *context, int part, int parts)
{
    measurement *p = context;
    measurer j = {p, bw_allocate(1, p->search->task.problem->shape.bytes),
                  bw_allocate(p->tree->metric->stride, sizeof(double)), NULL};
    if (j.box && j.centre) {
        double sum = 0;
        for (size_t i = (size_t)part; i < p->tried; i += (size_t)parts)
            sum += distance_to_neighbour(&j, i);
        p->sums[part] = sum;
        const bw_rounding nearest = bw_round_upward();
        p->search->frontier->kind->visit(p->search->frontier, part, parts, reach_box, &j);
        bw_round_restore(nearest);
    } else {
        atomic_store(&p->lacks_memory, true);
    }
    free(j.box);
    free(j.centre);
}

/* Every solution lies in a sample or in a pending box. */
static void measure_all(measurement *p, bw_summary *summary)
{
    bw_search *search = p->search;
    p->tried = affordable(p->count, p->tree->metric);
    p->trusts_keys = true;
    for (size_t v = 0; v < search->task.problem->shape.variables; v++)
        p->trusts_keys &= bw_is_bounded(search->task.problem->model->variables.at[v].domain);
    bw_search_share_out(search, p->count + bw_search_pending_count(search), measure_part, p);
    if (atomic_load(&p->lacks_memory))
        return;
    double sum = 0;
    for (int part = 0; part < search->running; part++)
        sum += p->sums[part];
    summary->spread = p->tried ? sum / (double)p->tried : NAN;
    /* The factor covers the rounding of the root, and of the weights. */
    summary->reach = sqrt(atomic_load(&p->square)) * (1 + 0x1p-48);
}

void bw_measure_spread(bw_search *search, const double *rows, size_t count, bw_summary *summary)
{
    summary->spread = summary->reach = NAN;
    if (count && !rows)
        return;
    const bw_metric *metric = search->task.strategy->metric;
    bw_budget unlimited = {.limit = SIZE_MAX / 2};
    bw_kd_tree own = {search->task.problem->kernel, metric, .budget = &unlimited};
    measurement p = {search, rows, count, bw_indexed_samples(search, count),
                     .sums = bw_allocate((size_t)search->running, sizeof(double))};
    double *points = p.tree ? NULL : bw_allocate(count * metric->stride, sizeof(double));
    if (!p.tree && fill(&p, &own, points))
        p.tree = &own;
    if (p.tree && p.sums)
        measure_all(&p, summary);
    bw_kd_tree_free(&own);
    free(points);
    free(p.sums);
}
