/* Adaptive shaving, as in ACID: shaves the variables in order of smear (core/contract/shave.h), for
 * as long as that pays. */
#include <stdlib.h>

#include "core/contract/shave.h"
#include "strategies/contract/method.h"

#define WORTH_SHAVING_ON 0.5 /* halvings */

enum { SHAVED_ENTRIES = 1 << 20 }; /* variables shaved in a round, times those of the box */

static bool is_used(const bw_contractor *c) { return bw_uses(c, BW_CONTRACT_ACID); }

/* The state is the order of the variables to shave. */
static size_t state_bytes(const bw_problem *problem)
{
    return problem->shape.variables * sizeof(uint32_t);
}

static int by_score(const void *a, const void *b, void *scores)
{
    const uint32_t u = *(const uint32_t *)a, v = *(const uint32_t *)b;
    const double difference = ((double *)scores)[v] - ((double *)scores)[u];
    return difference != 0 ? (difference > 0) - (difference < 0) : (u > v) - (u < v);
}

/* Returns false if the box holds no solution. */
static bool shave(const bw_method_call *call, bw_box *box, size_t lane)
{
    bw_contractor *c = call->contractor;
    const bw_shape *shape = &c->propagator.problem->shape;
    const double eps = call->chooser->strategy->eps;
    uint32_t *order = call->state;
    size_t count = 0;
    for (uint32_t v = 0; v < c->propagator.problem->stated; v++)
        if (bw_width(box->x[v]) > eps)
            order[count++] = v;
    qsort_r(order, count, sizeof *order, by_score, call->chooser->scores + lane * shape->variables);
    /* Each slice is a copy of the box, so to shave all of a huge one would take quadratic time. */
    const size_t most = SHAVED_ENTRIES / shape->variables + 1;
    count = count < most ? count : most;
    double gained = 0;
    for (size_t done = 0;
         done < count && !bw_is_interrupted(&c->propagator, BW_BATCH * shape->variables);
         done += BW_SHAVED_AT_ONCE) {
        if (!bw_shave(&c->propagator, box, order + done,
                      (int)(count - done < BW_SHAVED_AT_ONCE ? count - done : BW_SHAVED_AT_ONCE)))
            return false;
        const double before = gained;
        gained = bw_halvings(shape, c->before[lane], box, eps);
        if (gained < before + WORTH_SHAVING_ON)
            break;
    }
    return true;
}

static bw_lanes contract(const bw_method_call *call, bw_box *const *boxes, bw_lanes lanes)
{
    bw_score_by_smear(call->chooser, &call->contractor->propagator, boxes, lanes, false);
    BW_EACH_LANE (lane, lanes)
        lanes ^= (bw_lanes)!shave(call, boxes[lane], lane) << lane;
    return lanes;
}

const bw_contractor_method bw_acid_method = {BW_PHASE_EXPENSIVE, is_used, contract, state_bytes,
                                             .expense = {BW_BACKOFF_SHAVING, .longest_backoff = 5}};
