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

static bool may_repeat(const bw_tape *tape)
{
    for (size_t i = 0; i < tape->code.count; i++) {
        const bw_op op = (bw_op)tape->code.at[i].op;
        if (op == BW_SIN || op == BW_COS || op == BW_TAN ||
            (bw_ops[op].jumps && op != BW_CHI && op != BW_SIGN))
            return true;
    }
    return false;
}

/* Functions of v alone that do not repeat change sign only a few times. Whole ranges are then
 * decided at once, so the search can afford to go all the way to the tail. */
static bool stands_alone(const bw_problem *problem, const bw_box *box, uint32_t v)
{
    for (size_t i = problem->first_reader[v]; i < problem->first_reader[v + 1]; i++) {
        const bw_tape *tape = &problem->conditions[problem->readers[i]].tape;
        if (!bw_box_is_live(&problem->shape, box, problem->readers[i]))
            continue;
        for (size_t k = 0; k < tape->variables.count; k++) {
            const uint32_t other = tape->variables.at[k];
            if (other != v && other < problem->stated && !bw_is_point(box->x[other]))
                return false;
        }
        if (may_repeat(tape))
            return false;
    }
    return true;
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
            !stands_alone(r->problem, box, d->variable));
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

bw_lanes bw_choose_among_tails(const bw_problem *problem, const bw_strategy *strategy,
                               bw_box *const *boxes, bw_lanes lanes)
{
    /* The objective's own rule has already found that these boxes are worth a split. */
    const bool has_objective = problem->stated < problem->shape.variables;
    const rule r = {problem, has_objective ? INFINITY : horizon_of(problem),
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

bool bw_heed_tails(const bw_problem *problem, bw_box *box, bool has_incumbent)
{
    if (!bw_has_tails(problem))
        return true;
    /* A first solution bounds most rays, so there is no horizon before it. A constant objective, as
     * in `why`, bounds none. */
    const rule r = {problem,
                    bw_is_point(box->x[problem->stated]) ? horizon_of(problem)
                    : has_incumbent                      ? FURTHEST_HORIZON
                                                         : INFINITY,
                    false};
    const candidate best = most_urgent(&r, box);
    if (best.urgency == RAY)
        box->split = best.variable;
    return best.urgency != SPENT_RAY;
}
