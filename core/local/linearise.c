/* The constraints of local searches as linear rows at their points, one search a lane. */
#include "core/local/local.h"

/* A range is thin if a step of this many units can cross it. */
#define THIN 1e-3

static double centre_of(bw_interval x) { return 0.5 * x.hi - 0.5 * x.neg_lo; }

/* At a kink, or where a square root's slope is infinite, any finite slope will do. */
static double usable_slope(bw_interval slope)
{
    if (bw_is_bounded(slope) && !bw_is_empty(slope))
        return centre_of(slope);
    const double centre = centre_of(bw_meet(bw_between(-1e12, 1e12), slope));
    return fabs(centre) <= 1e12 ? centre : 0;
}

/* The values that the row's expression may take, or for an equation the middle of those. */
static bw_interval target_of(const bw_local *l, uint32_t c)
{
    const bw_condition *condition = &l->problem->conditions[c];
    if (condition->is_equation)
        return bw_point(centre_of(condition->target.possible));
    return condition->opens_range
               ? bw_meet(condition->target.possible, condition[1].target.possible)
               : condition->target.possible;
}

static void linearise_row(bw_local *l, size_t index, const bw_interval *outputs)
{
    const uint32_t c = l->comparisons.at[index];
    const bw_row_place place = l->problem->derivatives.places[c];
    const bw_condition *condition = &l->problem->conditions[c];
    const double value = centre_of(outputs[place.row]);
    bw_linear_row *row = &l->rows[index];
    bw_coefficient *next = l->coefficients + (index ? row[-1].end - l->coefficients : 0);
    row->first = next;
    double size = fabs(value) + 1e13 * bw_width(outputs[place.row]) + 1e-100, reach = 0;
    BW_EACH_SLOPE (entry, place.jacobian, place.row) {
        const uint32_t v = entry->variable;
        const double slope = usable_slope(bw_slope(entry, outputs));
        size += fabs(slope * l->x[v]);
        reach += fabs(slope * l->scales[v]);
        if (l->scales[v] > 0 && slope != 0)
            *next++ = (bw_coefficient){v, slope * l->scales[v]};
    }
    row->end = next;
    size += 1e-3 * reach;
    const bw_interval target = target_of(l, c);
    const double margin = bw_min(bw_max(l->depth, BW_MARGIN) * size, 0.5 * bw_width(target)),
                 miss = bw_max(bw_lo(target) - value, value - target.hi);
    const bool is_thin = l->is_centred && bw_width(target) <= THIN * reach;
    row->comparison = c;
    row->lo = is_thin ? centre_of(target) - value : bw_lo(target) - value + margin;
    row->hi = is_thin || condition->is_equation ? row->lo : target.hi - value - margin;
    row->tolerance = 0.1 * BW_CONVERGED * size + (is_thin ? 0.25 * bw_width(target) : 0);
    l->violation = bw_max(miss / size, l->violation);
    l->has_margin &= condition->is_equation || miss < -0.5 * margin || row->first == row->end;
}

static void linearise_objective(bw_local *l, const bw_jacobian *jacobian,
                                const bw_interval *outputs)
{
    const double sign = l->aim.sign < 0 ? -1 : 1;
    l->objective = sign * centre_of(outputs[0]);
    memset(l->slope, 0, l->problem->shape.variables * sizeof *l->slope);
    BW_EACH_SLOPE (entry, jacobian, 0)
        l->slope[entry->variable] =
            sign * usable_slope(bw_slope(entry, outputs)) * l->scales[entry->variable];
}

static bool aims_at_stated_variable(const bw_local *l)
{
    return l->aim.sign != 0 && l->aim.variable < l->problem->stated;
}

static void linearise_aim(bw_local *l)
{
    const size_t v = l->aim.variable;
    l->objective = l->aim.sign * l->x[v];
    memset(l->slope, 0, l->problem->shape.variables * sizeof *l->slope);
    l->slope[v] = l->aim.sign * l->scales[v];
}

/* The Jacobian of a search's next row, and last that of the objective. NULL when it is done. */
static const bw_jacobian *next_jacobian(const bw_local *l, size_t done)
{
    const bw_problem *problem = l->problem;
    if (done < l->comparisons.count)
        return problem->derivatives.places[l->comparisons.at[done]].jacobian;
    if (aims_at_stated_variable(l))
        return NULL;
    const size_t objective = bw_stated_comparisons(problem->model) +
                             (l->aim.sign != 0 ? l->aim.variable - problem->stated : 0);
    return done == l->comparisons.count && objective < problem->shape.comparisons
               ? problem->derivatives.places[objective].jacobian
               : NULL;
}

/* Takes the rows that come next and belong to this Jacobian. False if one is undefined. */
static bool take_rows(bw_local *l, size_t *done, const bw_jacobian *jacobian,
                      const bw_interval *outputs)
{
    for (; next_jacobian(l, *done) == jacobian; ++*done) {
        const bool is_objective = *done == l->comparisons.count;
        const bw_interval value =
            outputs[is_objective ? 0
                                 : l->problem->derivatives.places[l->comparisons.at[*done]].row];
        if (!bw_is_bounded(value) || bw_is_empty(value))
            return false;
        if (is_objective)
            linearise_objective(l, jacobian, outputs);
        else
            linearise_row(l, *done, outputs);
    }
    return true;
}

bw_lanes bw_locals_linearise(bw_local *const *locals, bw_propagator *p, bw_lanes lanes)
{
    const bw_problem *problem = p->problem;
    if (bw_is_interrupted(p, problem->first_reader[problem->shape.variables]))
        return 0;
    bw_box *points[BW_BATCH];
    size_t done[BW_BATCH];
    BW_EACH_LANE (i, lanes) {
        bw_local *l = locals[i];
        for (size_t v = 0; v < problem->shape.variables; v++)
            if (!problem->discrete_of[v])
                l->at->x[v] = bw_point(l->x[v]);
        if (aims_at_stated_variable(l))
            linearise_aim(l);
        l->violation = 0;
        l->has_margin = true;
        points[i] = l->at;
        done[i] = 0;
    }
    /* Searches with different alternatives have different rows, and part ways for those. */
    for (bw_lanes busy = lanes; busy;) {
        const bw_jacobian *jacobian =
            next_jacobian(locals[__builtin_ctzll(busy)], done[__builtin_ctzll(busy)]);
        bw_lanes waiting = 0;
        BW_EACH_LANE (i, busy)
            waiting |= (bw_lanes)(next_jacobian(locals[i], done[i]) == jacobian) << i;
        busy &= jacobian ? lanes : ~waiting;
        while (jacobian && waiting) {
            bw_box *group[BW_BATCH];
            int lane_of[BW_BATCH], count = bw_next_group(p, points, &waiting, group, lane_of);
            problem->kernel->evaluate(&p->scratch, &jacobian->slopes, group, bw_first_lanes(count),
                                      p->outputs);
            for (int k = 0; k < count; k++)
                if (!take_rows(locals[lane_of[k]], &done[lane_of[k]], jacobian,
                               p->outputs + (size_t)k * jacobian->slopes.outputs.count))
                    lanes &= ~bw_lane(lane_of[k]);
        }
        busy &= lanes;
    }
    return lanes;
}

bool bw_local_basis(const bw_local *l, const bool *is_given, double negligible)
{
    const bw_problem *problem = l->problem;
    const size_t n = problem->shape.variables, count = l->comparisons.count;
    bw_workspace *w = l->workspace;
    if (!BW_RESERVE(w->basis, count + 1) ||
        !bw_sparse_reset(&w->equations, count, n, problem->first_reader[n]))
        return false;
    for (const bw_linear_row *row = l->rows; row < l->rows + count; row++) {
        bw_sparse_add_row(&w->equations);
        for (const bw_coefficient *c = row->first;
             c < row->end && problem->conditions[row->comparison].is_equation; c++)
            if (!(is_given && is_given[c->variable]))
                bw_sparse_add_entry(&w->equations, c->variable, c->factor);
    }
    return bw_pick_basis(&w->equations, negligible, w->basis.at);
}
