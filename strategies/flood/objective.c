#include "strategies/flood/objective.h"

#include "core/asymptotic/dominant.h"
#include "core/asymptotic/far_field.h"
#include "strategies/flood/guard.h"
#include "strategies/goal/optimise.h"

bool bw_is_seen_to_fall(bw_contractor *c, bw_box *box)
{
    enum { WORK = 100000 };
    const bw_problem *problem = c->propagator.problem;
    bw_second_look *look = &c->second_look;
    if (!bw_expander_for(look, &c->propagator, box))
        return bw_reach_of(problem, box) == INFINITY;
    return bw_falls_at_pole(&look->expander, box) ||
           bw_falls_in_far_field(&look->expander, box, look->room, WORK);
}

static bool overflows_at_centre(bw_propagator *p, const bw_box *box)
{
    const bw_problem *problem = p->problem;
    bw_box **centre = bw_borrow_boxes(p, 1);
    for (size_t v = 0; v < problem->shape.variables; v++)
        centre[0]->x[v] = bw_point(v < problem->stated ? bw_typical_point(box->x[v]) : 0);
    bw_interval value;
    const bool is_defined =
        !problem->kernel
             ->evaluate(&p->scratch, &problem->conditions[problem->shape.comparisons - 1].tape,
                        centre, 1, &value)
             .doubtful;
    bw_return_boxes(p, centre);
    return is_defined && value.neg_lo == INFINITY;
}

bool bw_may_never_close(const bw_task *task, bw_contractor *c, const bw_box *box)
{
    const bw_problem *problem = task->problem;
    const double best = fabs(bw_upper_bound(task));
    if (bw_lower_bound(problem, box) == -INFINITY &&
        (bw_upper_bound(task) < -BW_UNBOUNDED || overflows_at_centre(&c->propagator, box)))
        return true;
    /* A finite bound is a sign of progress, so such a box gets more room. */
    const double horizon = bw_max(bw_max(best < INFINITY ? 16 * best : 0, bw_horizon_of(problem)),
                                  bw_lower_bound(problem, box) > -INFINITY ? 1e9 : 0);
    return c->recipe.handles_extremes && (!box->state.far.is_bounded || box->state.far.strikes) &&
           bw_lies_beyond(problem, box, horizon);
}
