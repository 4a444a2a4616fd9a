#include "core/measure/expansion.h"

#include "core/measure/plane.h"

/* Where nothing is known of the slopes: by the widths, as shares of those of the domains. */
static bw_interval score_by_width(const bw_expansion *x, double *scores)
{
    const bw_indices *read = &x->problem->conditions[x->comparison].tape.variables;
    for (const uint32_t *v = read->at; v < BW_PAST(*read); v++) {
        const double width = bw_width(x->box->x[*v]),
                     whole = bw_width(x->problem->model->variables.at[*v].domain);
        scores[*v] +=
            DBL_MIN +
            (width == INFINITY ? 1e9 : width / (whole < BW_HUGE ? whole + DBL_MIN : 1 + width));
    }
    return bw_between(0, 1);
}

/* Such a function that is not constant is 0 only on a set with no volume. */
static bool is_analytic(const bw_tape *tape)
{
    for (size_t i = 0; i < tape->code.count; i++) {
        const bw_op op = tape->code.at[i].op;
        if (bw_ops[op].jumps || op == BW_ABS || op == BW_MIN || op == BW_MAX || op == BW_CHI ||
            op == BW_SQRT || op == BW_CBRT || op == BW_POW || op == BW_ASIN || op == BW_ACOS ||
            op == BW_ACOSH)
            return false;
    }
    return true;
}

/* For an equation that is defined and continuous on the box. It has one root at most on each line
 * along which it is monotone. */
static bool has_no_volume(const bw_expansion *x, const bw_condition *condition)
{
    bool has_discretes = false;
    BW_EACH_SLOPE (entry, x->place.jacobian, x->place.row) {
        const bool is_discrete = x->problem->discrete_of[entry->variable];
        if (!is_discrete && !bw_has_zero(bw_slope(entry, x->slopes)))
            return true;
        has_discretes |= is_discrete && !bw_is_point(x->box->x[entry->variable]);
    }
    return !has_discretes && bw_is_empty(bw_meet(x->at_centre, condition->target.possible)) &&
           is_analytic(&condition->tape);
}

/* What the others may add counts as an error, so the share holds for all their values at once. */
static bool is_measured(const bw_problem *problem, size_t v)
{
    return !problem->discrete_of[v] && !(problem->is_parameter && problem->is_parameter[v]);
}

static double radius_of(const bw_expansion *x, uint32_t v)
{
    return bw_radius_about(x->box->x[v], x->centre->x[v].hi);
}

static bw_interval bend_of(const bw_expansion *x, bw_variable_pair pair, bw_interval curvature)
{
    return bw_bend(pair, curvature, radius_of(x, pair.first) * radius_of(x, pair.second));
}

static double share_below(const bw_plane *plane, double t, double if_unbounded)
{
    return fabs(t) < INFINITY ? bw_plane_share_below(plane, t) : if_unbounded;
}

/* The plane is symmetric, so one function bounds the shares on both of its sides. */
static bw_interval share_in_target(const bw_plane *plane, bw_target target, bw_interval level)
{
    const bw_interval room = bw_sub(target.possible, level);
    const double below = share_below(plane, room.hi, 1), above = share_below(plane, room.neg_lo, 1),
                 miss = bw_is_empty(target.certain)
                            ? 1
                            : (target.certain.hi < INFINITY
                                   ? share_below(plane, level.hi - target.certain.hi, 1)
                                   : 0) +
                                  (target.certain.neg_lo < INFINITY
                                       ? share_below(plane, level.neg_lo - target.certain.neg_lo, 1)
                                       : 0);
    return (bw_interval){bw_min(miss - 1, 0), bw_max(below - 1 + above, 0)};
}

static bw_target target_of(const bw_expansion *x)
{
    const bw_condition *condition = &x->problem->conditions[x->comparison];
    bw_target target = condition->target;
    if (condition->is_equation) {
        target.certain = bw_empty();
    } else if (x->curvatures && bw_is_band(x->problem, x->comparison)) {
        target.possible.neg_lo = target.possible.hi;
        target.certain.neg_lo = target.certain.hi;
    }
    return target;
}

bw_interval bw_share_of_comparison(const bw_expansion *x, double *scores)
{
    const bw_condition *condition = &x->problem->conditions[x->comparison];
    const bw_hessian *hessian = x->curvatures ? &x->problem->hessians[x->comparison] : NULL;
    if (!x->slopes)
        return score_by_width(x, scores);
    /* In a body, the roots for all the values of a parameter may together have a volume. */
    if (condition->is_equation && !x->problem->is_parameter && has_no_volume(x, condition))
        return bw_point(0);

    /* With r the radius about the centre, d is 2 r u for a uniform u, but for 2 r - width. */
    bw_plane plane = {.count = 0};
    double linear = 0;
    BW_EACH_SLOPE (entry, x->place.jacobian, x->place.row) {
        const bw_interval slope = bw_slope(entry, x->slopes), side = x->box->x[entry->variable];
        if (!bw_is_bounded(slope))
            return score_by_width(x, scores);
        const double middle = is_measured(x->problem, entry->variable) ? bw_middle(slope) : 0,
                     radius = radius_of(x, entry->variable), length = 2 * radius * fabs(middle);
        plane.error += bw_radius_about(slope, middle) * radius + 0x1p-51 * length +
                       fabs(middle) * (2 * radius + (-side.hi - side.neg_lo));
        linear += 0.5 * length;
        bw_plane_add_side(&plane, length);
    }
    bw_interval remainder = bw_point(0);
    for (size_t k = 0; hessian && k < hessian->pairs.count; k++)
        remainder = bw_add(remainder, bend_of(x, hessian->pairs.at[k], x->curvatures[k]));
    if (!(linear + plane.error + (remainder.hi + remainder.neg_lo) < 1e280) ||
        !bw_is_bounded(x->at_centre))
        return score_by_width(x, scores);
    const double shift = bw_middle(remainder);
    plane.error += bw_radius_about(remainder, shift);
    bw_plane_finish(&plane);
    const bw_interval share =
        share_in_target(&plane, target_of(x), bw_add(x->at_centre, bw_point(shift)));

    /* Alone, a comparison is uncertain only by its bend. Where several cut a box, so is their
     * overlap, which shrinks with the reach of the linear part. */
    const double reach = linear + plane.error + DBL_MIN,
                 weight =
                     (bw_width(share) + (x->is_alone ? 0 : 0.3 * (1 + share.neg_lo) * share.hi)) /
                     reach,
                 by_bend = x->is_alone ? reach / (plane.error + DBL_MIN) : 2;
    BW_EACH_SLOPE (entry, x->place.jacobian, x->place.row) {
        const bw_interval slope = bw_slope(entry, x->slopes);
        scores[entry->variable] +=
            DBL_MIN + bw_max(weight * bw_width(x->box->x[entry->variable]) *
                                 (by_bend * bw_width(slope) + 0.15 * bw_magnitude(slope)),
                             0);
    }
    for (size_t k = 0; hessian && k < hessian->pairs.count; k++) {
        const bw_variable_pair pair = hessian->pairs.at[k];
        const double score =
            bw_max(2 * weight * by_bend * bw_width(bend_of(x, pair, x->curvatures[k])), 0);
        scores[pair.first] += score;
        scores[pair.second] += score;
    }
    return share;
}
