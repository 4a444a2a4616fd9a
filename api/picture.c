#include "api/picture.h"

#include <stdlib.h>

#include "core/random.h"
#include "core/rounding.h"
#include "parallel/pending.h"
#include "strategies/sample/atlas.h"

typedef struct {
    bw_atlas atlas;
    double *points, *centre;
    bool trusts_keys;   /* they are about the windows, which are the domains if those are bounded */
    const double *last; /* the sample that served the last box */
    double square;      /* the farthest so far */
} picture;

static double *point_at(const picture *p, size_t i)
{
    return p->points + i * p->atlas.metric->stride;
}

/* In a shuffled order: the samples may come sorted, which would make the tree a list. */
static bool fill(picture *p, const bw_shape *shape, const double *rows, size_t count)
{
    bw_box *box = bw_allocate(1, shape->bytes);
    uint64_t random = 0;
    for (size_t i = 0; box && i < count; i++) {
        const size_t place = bw_random_bits(&random) % (i + 1);
        bw_box_from_row(shape, box, rows + i * (1 + 2 * shape->variables));
        memmove(point_at(p, i), point_at(p, place), p->atlas.metric->stride * sizeof(double));
        bw_metric_centre(p->atlas.metric, box->x, point_at(p, place));
    }
    bool ok = box != NULL;
    for (size_t i = 0; ok && i < count; i++)
        ok = bw_atlas_add(&p->atlas, point_at(p, i));
    free(box);
    return ok;
}

/* Over all the samples, or over as many as a scan of them all for each can afford. */
static double spread_of(const picture *p)
{
    enum { FEWEST = 100, MOST = 5000 };
    const size_t count = p->atlas.count,
                 affordable = ((size_t)1 << 28) / (count * p->atlas.metric->count),
                 wanted = affordable < FEWEST ? FEWEST
                          : affordable > MOST ? MOST
                                              : affordable,
                 tried = wanted < count ? wanted : count;
    double sum = 0;
    for (size_t i = 0; i < tried; i++) {
        bw_near near;
        bw_atlas_search(&p->atlas, point_at(p, i), 2, SIZE_MAX, &near);
        sum += near.count == 2 ? sqrt(near.squares[1]) : NAN;
    }
    return sum / (double)tried;
}

static void reach_box(void *context, const bw_box *box, double key)
{
    picture *p = context;
    key = p->trusts_keys ? key : INFINITY;
    if (key <= p->square ||
        (p->last && bw_metric_farthest(p->atlas.metric, box->x, p->last) <= p->square))
        return;
    p->square =
        bw_max(bw_min(bw_atlas_farthest(&p->atlas, box->x, p->centre, &p->last), key), p->square);
}

/* Every solution lies in a sample or in a pending box. */
void bw_judge_picture(bw_search *search, const double *rows, size_t count, bw_summary *summary)
{
    const bw_metric *metric = search->strategy->metric;
    bw_budget unlimited = {.limit = SIZE_MAX / 2};
    picture p = {{search->problem->kernel, metric, .budget = &unlimited},
                 .points = bw_allocate((count + 1) * metric->stride, sizeof(double))};
    p.trusts_keys = true;
    for (size_t v = 0; v < search->problem->shape.variables; v++)
        p.trusts_keys &= bw_is_bounded(search->problem->model->variables.at[v].domain);
    summary->spread = summary->reach = NAN;
    if (p.points && (rows || !count) && fill(&p, &search->problem->shape, rows, count)) {
        p.centre = point_at(&p, count);
        summary->spread = count ? spread_of(&p) : NAN;
        const bw_rounding nearest = bw_round_upward();
        bw_search_visit_part(search, 0, 1, reach_box, &p);
        bw_round_restore(nearest);
        /* The factor covers the rounding of the root, and of the weights. */
        summary->reach = sqrt(p.square) * (1 + 0x1p-48);
    }
    bw_atlas_free(&p.atlas);
    free(p.points);
}
