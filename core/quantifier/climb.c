/* Projected gradient ascent, in units of the domains. The lanes try many lengths of a step at once,
 * so there is no step size to adapt. */
#include "core/quantifier/climb.h"

#include "core/local/local.h"

enum { LENGTHS = 32 };

/* An undefined point is the worst violator. */
static double violation_of(const bw_condition *condition, bw_interval value, bool is_undefined)
{
    const bw_interval target = condition->target.possible;
    if (is_undefined || !bw_is_bounded(value) || bw_is_empty(value))
        return is_undefined ? DBL_MAX : -DBL_MAX;
    return bw_max(bw_middle(value) - target.hi, bw_lo(target) - bw_middle(value));
}

/* Lane i gets the point that is 1.8^-i times the width of the domain away. Returns false where
 * there is no slope to follow. */
static bool place_steps(bw_propagator *p, const bw_quantified *q, bw_box *from,
                        bw_box *const *steps)
{
    const bw_problem *body = p->problem;
    const bw_jacobian *row = body->derivatives.places[0].jacobian;
    const double sign = bw_side_of(body->model->comparisons.at[0].relation);
    double steepest = 0;
    body->kernel->evaluate(&p->scratch, &row->slopes, &from, 1, p->outputs);
    BW_EACH_SLOPE (entry, row, 0) {
        const size_t v = entry->variable;
        const bw_interval slope = bw_slope(entry, p->outputs),
                          domain = body->model->variables.at[v].domain;
        double pull = v >= q->free && bw_magnitude(slope) < 1e100 && !bw_is_empty(slope)
                          ? sign * bw_middle(slope) * bw_width(domain)
                          : 0;
        pull = from->x[v].hi == (pull > 0 ? domain.hi : bw_lo(domain)) ? 0 : pull;
        steps[0]->x[v] = bw_point(pull);
        steepest = bw_max(fabs(pull), steepest);
    }
    for (size_t v = 0; steepest > 0 && v < body->shape.variables; v++) {
        const bw_variable *variable = &body->model->variables.at[v];
        double move = v < q->free ? 0 : steps[0]->x[v].hi / steepest * bw_width(variable->domain);
        for (int i = 0; i < LENGTHS; i++, move /= 1.8) {
            const double x = from->x[v].hi + (variable->is_integer ? floor(move + 0.5) : move);
            steps[i]->x[v] =
                bw_point(bw_min(bw_max(x, bw_lo(variable->domain)), variable->domain.hi));
        }
    }
    return steepest > 0 && steepest < INFINITY;
}

/* Returns the lane of the worst violator. */
static int evaluate(bw_propagator *p, bw_box *const *points, int count, double *worst)
{
    const bw_condition *condition = p->problem->conditions;
    bw_interval values[LENGTHS];
    const bw_lanes undefined =
        p->problem->kernel
            ->evaluate(&p->scratch, &condition->tape, points, bw_first_lanes(count), values)
            .undefined;
    int best = 0;
    *worst = -INFINITY;
    for (int i = 0; i < count; i++) {
        const double own = violation_of(condition, values[i], undefined >> i & 1);
        best = own > *worst ? i : best;
        *worst = bw_max(own, *worst);
    }
    return best;
}

double bw_climb_to_violator(bw_propagator *p, const bw_quantified *q, const bw_interval *free,
                            double *values, int most_steps)
{
    bw_box **steps = bw_borrow_boxes(p, LENGTHS + 1), *at = steps[LENGTHS];
    double reached, next;
    for (size_t v = 0; v < q->free + q->bound; v++)
        at->x[v] = bw_point(v < q->free                  ? bw_typical_point(free[v])
                            : p->problem->discrete_of[v] ? floor(values[v - q->free] + 0.5)
                                                         : values[v - q->free]);
    evaluate(p, &at, 1, &reached);
    while (most_steps-- && reached < DBL_MAX && place_steps(p, q, at, steps)) {
        const int best = evaluate(p, steps, LENGTHS, &next);
        if (!(next > reached))
            break;
        reached = next;
        memcpy(at->x, steps[best]->x, p->problem->shape.variables * sizeof *at->x);
    }
    for (size_t i = 0; i < q->bound; i++)
        values[i] = at->x[q->free + i].hi;
    bw_return_boxes(p, steps);
    return reached;
}
