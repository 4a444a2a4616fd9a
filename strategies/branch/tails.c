#include "strategies/branch/tails.h"

#include "strategies/branch/split.h"

enum { FEW_VALUES = 16, FURTHEST_HORIZON = 65536 };

/* In the order in which they are split. A few values come first, since each may bound a ray. The
 * other ranges wait for the rays, or each of their values would end in a tail of its own. */
typedef enum { FEW_OR_DECLARED, RAY, SPENT_RAY, BOUNDED, NOT_SPLIT } urgency;

typedef struct {
    urgency urgency;
    double size; /* the smaller goes first */
    uint32_t variable;
} candidate;

typedef struct {
    const bw_problem *problem;
    bw_propagator *propagator;
    double horizon;
    bool is_sampling;
} rule;

/* One equation in n integers leaves about horizon^(n - 1) boxes to look at. */
static double horizon_of(const bw_problem *problem)
{
    size_t count = 0;
    for (size_t i = 0; i < problem->discretes.count; i++)
        count += bw_has_tail(&problem->discretes.at[i]);
    return count <= 2 ? FURTHEST_HORIZON : count == 3 ? 256 : 16;
}

static double distance_from_zero(bw_interval x) { return bw_max(-bw_min(x.neg_lo, x.hi), 0); }

static bool is_read(const bw_problem *problem, const bw_box *box, uint32_t v)
{
    for (size_t i = problem->first_reader[v]; i < problem->first_reader[v + 1]; i++)
        if (bw_box_is_live(&problem->shape, box, problem->readers[i]))
            return true;
    return false;
}

/* Whether a far slab of the ray is decided at one stroke, as where a leading term dominates. Whole
 * ranges on the way there will then be too, so the search can afford to go on to the tail. */
static bool is_plain_far_out(bw_propagator *p, const bw_box *box, uint32_t v)
{
    const bw_interval slab = bw_between(0x1p52, 0x1.1p52);
    bw_box **probe = bw_borrow_boxes(p, 1);
    bw_box_copy(&p->problem->shape, *probe, box);
    probe[0]->x[v] = box->x[v].hi > 0 ? slab : bw_negate(slab);
    const bool is_plain = bw_is_subset(probe[0]->x[v], box->x[v]) &&
                          (!bw_evaluate_only(p, probe, 1) || !is_read(p->problem, *probe, v));
    bw_return_boxes(p, probe);
    return is_plain;
}

/* A sampling wants single values from all of its window. */
static bool is_spent(const rule *r, const bw_discrete *d, const bw_box *box)
{
    const bw_interval x = box->x[d->variable];
    if (r->is_sampling)
        return !bw_can_split(x, 0.5) || bw_is_empty(bw_meet(x, bw_window_of(d->hull)));
    const double distance = distance_from_zero(x);
    return distance >= BW_LARGEST_INTEGER ||
           (distance >= r->horizon + 2 * distance_from_zero(d->hull) &&
            !is_plain_far_out(r->propagator, box, d->variable));
}

static candidate judge(const rule *r, const bw_discrete *d, const bw_box *box)
{
    const uint32_t v = d->variable;
    if (bw_is_fixed(d, box) || !(d->members || r->is_sampling || is_read(r->problem, box, v)))
        return (candidate){NOT_SPLIT, 0, v};
    if (bw_has_tail(d) && bw_reaches_tail(box->x[v]))
        return (candidate){is_spent(r, d, box) ? SPENT_RAY : RAY, distance_from_zero(box->x[v]), v};
    const int64_t values = bw_values_left(&r->problem->shape, d, box);
    return (candidate){values <= 1                               ? NOT_SPLIT
                       : values <= FEW_VALUES || !bw_has_tail(d) ? FEW_OR_DECLARED
                                                                 : BOUNDED,
                       (double)values, v};
}

static candidate most_urgent(const rule *r, const bw_box *box)
{
    candidate best = {NOT_SPLIT, 0, 0};
    for (size_t i = 0; i < r->problem->discretes.count; i++) {
        const candidate next = judge(r, &r->problem->discretes.at[i], box);
        if (next.urgency < best.urgency || (next.urgency == best.urgency && next.size < best.size))
            best = next;
    }
    return best;
}

bw_lanes bw_choose_among_tails(bw_propagator *p, const bw_strategy *strategy, bw_box *const *boxes,
                               bw_lanes lanes)
{
    const bw_problem *problem = p->problem;
    /* The objective's own rule has already found that these boxes are worth a split. */
    const bool has_objective = problem->stated < problem->shape.variables;
    const rule r = {problem, p, has_objective ? INFINITY : horizon_of(problem),
                    strategy->metric != NULL};
    BW_EACH_LANE (lane, lanes) {
        const candidate best = most_urgent(&r, boxes[lane]);
        if (best.urgency == NOT_SPLIT) {
            lanes &= ~bw_lane((int)lane);
            continue;
        }
        boxes[lane]->stage = best.urgency == SPENT_RAY ? BW_STAGE_UNDECIDED : BW_STAGE_OPEN;
        boxes[lane]->split = best.variable;
        if (best.urgency == SPENT_RAY) /* a closer look at a real would only bound the ray anew */
            boxes[lane]->state.extra_splits = UINT8_MAX;
    }
    return lanes;
}

bool bw_heed_tails(bw_propagator *p, bw_box *box, bool has_incumbent)
{
    const bw_problem *problem = p->problem;
    if (!bw_has_tails(problem))
        return true;
    /* A first solution bounds most rays, so there is no horizon before it. A constant objective, as
     * in `why`, bounds none, and nor do ranges. */
    const bool is_constant = problem->model->watched.count || bw_is_point(box->x[problem->stated]);
    const rule r = {problem, p,
                    is_constant     ? horizon_of(problem)
                    : has_incumbent ? FURTHEST_HORIZON
                                    : INFINITY,
                    false};
    const candidate best = most_urgent(&r, box);
    if (best.urgency == RAY)
        box->split = best.variable;
    return best.urgency != SPENT_RAY;
}
