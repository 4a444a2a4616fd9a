#include "strategies/flood/probes.h"

#include "core/base/random.h"
#include "core/newton/prove.h"

bw_lanes bw_overflowing(bw_propagator *p, bw_box *const *boxes, bw_lanes lanes)
{
    const bw_binding *binding = bw_enter_binding(p, boxes, lanes);
    bw_lanes found = 0;
    for (const uint32_t *c = binding->live.at; c < bw_past_live(binding); c++) {
        const bw_condition *condition = &p->problem->conditions[*c];
        const bw_lanes due = binding->binds[*c] & ~found;
        bw_interval values[BW_BATCH];
        if (!due || condition->quantified)
            continue;
        const bw_lanes undefined =
            p->problem->kernel->evaluate(&p->scratch, &condition->tape, boxes, due, values)
                .undefined;
        BW_EACH_LANE (lane, due & ~undefined)
            found |= (bw_lanes)(!bw_is_bounded(values[lane]) &&
                                !bw_is_subset(values[lane], condition->target.certain) &&
                                !bw_is_empty(bw_meet(values[lane], condition->target.possible)))
                     << lane;
    }
    bw_leave_frame(p);
    return found;
}

bw_interval bw_point_of(bw_interval x, double share)
{
    const double near = bw_min(bw_max(0, bw_lo(x)), x.hi),
                 reach = bw_min(16 * (1 + fabs(near)), DBL_MAX),
                 lo = x.neg_lo < INFINITY ? bw_lo(x) : bw_max(near - reach, -DBL_MAX),
                 hi = x.hi < INFINITY ? x.hi : bw_min(near + reach, DBL_MAX);
    const double point = bw_min(bw_max(share * hi + (1 - share) * lo, lo), hi);
    return bw_meet(x, bw_between(point, nextafter(point, DBL_MAX)));
}

void bw_place_probe(const bw_flood_guard *g, const bw_examiner *e, bw_box *probe, const bw_box *box,
                    uint64_t index)
{
    const bw_problem *problem = e->problem;
    bw_box_copy(&problem->shape, probe, box);
    /* A quantifier may stay open at a point for lack of effort, which is no sign of noise. */
    for (size_t c = 0; problem->bodies.count && c < problem->shape.comparisons; c++)
        if (problem->conditions[c].quantified && bw_box_is_live(&problem->shape, probe, c))
            bw_problem_settle(problem, c, &probe, 1);
    for (size_t v = 0; v < problem->stated; v++) {
        if (problem->discrete_of[v] || problem->model->variables.at[v].is_fixed)
            continue;
        bw_interval x = box->x[v];
        if (g->seeks_roots &&
            bw_width(x) <= e->strategy->eps + 0x1p-45 * bw_min(bw_magnitude(x), DBL_MAX))
            continue; /* it will not be split */
        /* In a paving, a box that hugs a surface is decided well enough. */
        const double margin = e->strategy->eps + 0x1p-30 * bw_min(bw_magnitude(x), 1e300);
        if (!g->seeks_roots && bw_width(x) < margin)
            x = bw_add(x, (bw_interval){margin, margin});
        const double near = bw_min(bw_max(0, bw_lo(x)), x.hi),
                     any = (double)(bw_mix(index << 32 | (v + 1)) >> 11) * 0x1p-53,
                     shares[] = {0.4 + 0.2 * any, 1e-9 * any, 1 - 1e-9 * any, any};
        if (index == 3)
            x = bw_meet(x, bw_add(bw_point(near), bw_between(-1, 1)));
        probe->x[v] = bw_point_of(x, shares[index < 3 ? index : 3]);
    }
}

bw_lanes bw_noisy_probes(const bw_flood_guard *g, bw_propagator *p, bw_lanes lanes)
{
    const bw_lanes overflows = g->may_overflow ? bw_overflowing(p, g->probes, lanes) : 0;
    lanes = bw_evaluate_only(p, g->probes, lanes & ~overflows);
    BW_EACH_LANE (lane, lanes)
        lanes ^= (bw_lanes)bw_box_is_settled(&p->problem->shape, g->probes[lane]) << lane;
    return lanes | overflows;
}

bool bw_stays_undecided(bw_examiner *e, bw_box *probe)
{
    probe->state = (bw_box_state){.far.is_bounded = true};
    return bw_contract(&e->contractor, &e->chooser, &probe, 1) &&
           !bw_box_is_settled(&e->problem->shape, probe) &&
           bw_prove_root(&e->contractor.newton, &e->contractor.propagator, probe) == BW_STAGE_FRESH;
}

bool bw_is_small(const bw_problem *problem, const bw_box *box, double share)
{
    for (size_t v = 0; v < problem->stated; v++)
        if (!(bw_width(box->x[v]) <= share * bw_min(1 + bw_magnitude(box->x[v]), DBL_MAX)))
            return false;
    return true;
}

bw_trial bw_search_on_trial(bw_flood_guard *g, bw_examiner *e, int most_nodes)
{
    const bw_shape *shape = &e->problem->shape;
    bw_contractor *c = &e->contractor;
    bw_box **stack = g->probes;
    for (int count = 1, nodes = 0; count; nodes++) {
        bw_box *top = stack[count - 1];
        if (nodes == most_nodes || count == BW_BATCH)
            return BW_TRIAL_TOO_LONG;
        if (!bw_contract(c, &e->chooser, &top, 1) || bw_box_is_settled(shape, top) ||
            (e->problem->is_square && bw_is_small(e->problem, top, 1e-7) &&
             bw_prove_root(&c->newton, &c->propagator, top) != BW_STAGE_FRESH)) {
            count--;
            continue;
        }
        bw_choose_splits(&e->chooser, &c->propagator, &top, 1);
        if (top->stage != BW_STAGE_OPEN)
            return BW_TRIAL_MET_UNDECIDED;
        const double cut = bw_cut_point(top->x[top->split], 0.5);
        bw_box_copy(shape, stack[count], top);
        top->x[top->split].hi = cut;
        stack[count++]->x[top->split].neg_lo = -cut;
    }
    return BW_TRIAL_ENDED;
}
