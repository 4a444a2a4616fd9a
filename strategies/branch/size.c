#include "strategies/branch/size.h"

/* Brings the whole line within `reach` of 0, and moves little what is well inside that. */
static double squeeze(double x, double reach)
{
    return fabs(x) < BW_HUGE ? x / (1 + fabs(x) / reach) : copysign(reach, x);
}

/* By plain widths, the endless far field would keep the search from the rest for ever. */
static double visible_width(const bw_problem *problem, const bw_strategy *strategy,
                            const bw_box *box, size_t v)
{
    if (bw_magnitude(problem->model->variables.at[v].domain) < BW_HUGE || strategy->units)
        return bw_width_in_units(strategy, box->x, v);
    const double reach = bw_min(16 * problem->scale, BW_HUGE);
    return squeeze(box->x[v].neg_lo, reach) + squeeze(box->x[v].hi, reach);
}

double bw_coarseness(const bw_problem *problem, const bw_strategy *strategy, const bw_box *box)
{
    const double per_eps = 1 / strategy->eps;
    double values = 0, volume = 0, widest = 0;
    for (size_t v = 0; v < problem->stated; v++) {
        const bw_discrete *d = problem->discrete_of[v];
        if (d) {
            values += bw_rough_log2((double)bw_values_left(&problem->shape, d, box));
            continue;
        }
        const double side = bw_rough_log2(visible_width(problem, strategy, box, v) * per_eps);
        volume += side;
        widest = bw_max(side, widest);
    }
    if (!problem->equations)
        return values + volume;
    return values + widest * bw_max((double)problem->reals - (double)problem->equations, 1);
}
