/* New candidates from known solutions: a step along the constraints in a random direction, and then
 * a correction back onto them. The steps grow while the corrections succeed. */
#include "core/base/random.h"
#include "strategies/sample/candidates.h"

enum { TRAVELLERS = 2, MOST_STEPS = 12 };

/* Returns false if there is no solution to start from. The newest sample was the farthest from the
 * others, so there is room around it; and in a new component it is the only solution known. */
static bool set_out(bw_swarm *s, bw_local *l, bw_lanes others, const double *solution)
{
    const bool is_from_newest = s->has_newest && bw_random_bits(&s->random) % 2;
    const bw_local *origin = is_from_newest ? &s->newest : bw_swarm_any(s, others);
    if (origin)
        bw_local_copy(l, origin);
    return origin || (solution && bw_swarm_whole(s) && bw_swarm_start_at(s, l, s->whole, solution));
}

bool bw_swarm_travel(bw_swarm *s, const double *solution)
{
    const bw_lanes all = bw_first_lanes(s->size), replaced = bw_swarm_pick(s, all, TRAVELLERS, -1);
    bw_lanes lanes = 0;
    BW_EACH_LANE (i, replaced)
        if (set_out(s, s->locals[i], all & ~replaced, solution)) {
            s->candidates[i].square = BW_NO_SOLUTION;
            lanes |= bw_lane((int)i);
        }
    lanes = bw_locals_linearise(s->locals, s->propagator, lanes);
    BW_EACH_LANE (i, lanes) {
        bw_local *l = s->locals[i];
        for (size_t v = 0; v < s->problem->shape.variables; v++)
            l->slope[v] = l->scales[v] > 0 ? 2 * bw_random_share(&s->random) - 1 : 0;
        bw_local_tangent_step(l, s->stride, false);
    }
    const bw_lanes solved =
        bw_locals_restore(s->locals, s->propagator, lanes, MOST_STEPS, BW_ROUGHLY);
    BW_EACH_LANE (i, lanes)
        s->stride = bw_min(bw_max(s->stride * (solved >> i & 1 ? 1.1 : 0.7), 1e-6), 2);
    BW_EACH_LANE (i, solved)
        bw_swarm_adopt(s, &s->candidates[i]);
    return lanes != 0;
}
