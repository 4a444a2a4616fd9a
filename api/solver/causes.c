#include "api/solver/causes.h"

#include <stdlib.h>

#include "api/solver/clusters.h"
#include "core/base/rounding.h"
#include "core/model/reference.h"

enum { MOST_WORK = 10000000, WORK_OF_A_NODE = 300 /* in MPFI */ };

/* From here on, doubles are further apart than a usual eps, and soon than 1. */
#define VERY_FAR 1e14

typedef struct {
    bw_guesser *guesser;
    bw_gradients *gradients;
    bw_box *hull, *least, *probe;
    bool is_wide;
    bool is_long; /* it has narrow boxes, and reaches far beyond any one of them */
    size_t equations, inequalities; /* that may be met with equality there */
} inquest;

bool bw_guesser_init(bw_guesser *g, const bw_problem *problem, double eps, bool has_inner)
{
    *g = (bw_guesser){problem, eps, has_inner, .gradients = bw_allocate(1, sizeof(bw_gradients)),
                      .boxes = bw_boxes_create(&problem->shape, 3)};
    if (g->gradients)
        g->gradients->propagator = &g->propagator;
    return g->gradients && g->boxes && bw_propagator_init(&g->propagator, problem) &&
           bw_symptoms_init(&g->symptoms, problem);
}

void bw_guesser_free(bw_guesser *g)
{
    bw_propagator_free(&g->propagator);
    bw_symptoms_free(&g->symptoms);
    free(g->gradients);
    free(g->boxes);
}

/* Of the variables that matter. */
static double reach_of(const bw_problem *problem, const double *hull, bool of_integers_only)
{
    double reach = 0;
    for (size_t v = 0; v < problem->stated; v++)
        if (problem->first_reader[v] < problem->first_reader[v + 1] &&
            (!of_integers_only || problem->model->variables.at[v].is_integer))
            reach = bw_max(bw_max(-hull[1 + 2 * v], hull[2 + 2 * v]), reach);
    return reach;
}

bw_obstacle bw_cause_by_place(const bw_problem *problem, const double *record)
{
    const double *hull = record + BW_CLUSTER_HULL;
    return reach_of(problem, hull, false) >= DBL_MAX ||
                   reach_of(problem, hull, true) > BW_LARGEST_INTEGER
               ? BW_OBSTACLE_FAR
               : BW_OBSTACLE_UNKNOWN;
}

static void load(const bw_problem *problem, bw_box *box, const double *row)
{
    bw_initial_box(problem, box);
    for (size_t v = 0; v < problem->stated; v++)
        box->x[v] = bw_between(row[1 + 2 * v], row[2 + 2 * v]);
    for (size_t v = problem->stated; v < problem->shape.variables; v++)
        box->x[v] = bw_point(0); /* the objective's comparison then has the objective's value */
}

/* The probe becomes the centre of the box, with so many times its radius. */
static bw_box *around(const inquest *q, const bw_box *box, double factor)
{
    const bw_problem *problem = q->guesser->problem;
    bw_box_copy(&problem->shape, q->probe, box);
    for (size_t k = 0; k < q->gradients->columns; k++) {
        const uint32_t v = q->gradients->variables[k];
        const double centre = bw_middle(box->x[v]),
                     radius = factor * (0.5 * bw_width(box->x[v]) + 0x1p-51 * fabs(centre));
        q->probe->x[v] = bw_add(bw_point(centre), (bw_interval){radius, radius});
    }
    return q->probe;
}

static double widest_side(const bw_problem *problem, const bw_box *box, bool is_relative)
{
    double widest = 0;
    for (size_t v = 0; v < problem->stated; v++)
        if (problem->first_reader[v] < problem->first_reader[v + 1])
            widest = bw_max(bw_width(box->x[v]) / (is_relative ? 1 + bw_magnitude(box->x[v]) : 1),
                            widest);
    return widest;
}

/* Whether the comparison is neither true nor false throughout the box last looked at. */
static bool is_open(const bw_guesser *g, uint32_t c)
{
    const bw_condition *condition = &g->problem->conditions[c];
    const bw_interval range = bw_symptom_of(&g->symptoms, c).range;
    return c >= bw_stated_comparisons(g->problem->model) ||
           (!bw_is_empty(bw_meet(range, condition->target.possible)) &&
            (condition->is_equation || !bw_is_subset(range, condition->target.certain)));
}

/* The gravest fault of an open comparison. An interval constant counts as one. */
static bw_guess find_fault(const bw_guesser *g)
{
    static const bw_obstacle gravest_first[] = {BW_OBSTACLE_POLE, BW_OBSTACLE_OVERFLOW,
                                                BW_OBSTACLE_JUMP, BW_OBSTACLE_INTERVAL_CONSTANT,
                                                BW_OBSTACLE_EDGE};
    for (size_t i = 0; i < BW_COUNT(gravest_first); i++)
        for (uint32_t c = 0; c < g->problem->shape.comparisons; c++) {
            const bw_symptom symptom = bw_symptom_of(&g->symptoms, c);
            if ((gravest_first[i] == BW_OBSTACLE_INTERVAL_CONSTANT
                     ? symptom.is_uncertain
                     : symptom.fault == gravest_first[i]) &&
                is_open(g, c) && !g->problem->conditions[c].quantified)
                return (bw_guess){gravest_first[i], c};
        }
    return (bw_guess){BW_OBSTACLE_UNKNOWN, BW_NO_CULPRIT};
}

/* The rows are the open equations; or, with none, the open inequalities. Returns false if they have
 * no gradients, or too many. `inequality` gets one that is open. */
static bool gather_gradients(inquest *q, long *inequality)
{
    const bw_problem *problem = q->guesser->problem;
    bool ok = problem->derivatives.places;
    q->gradients->rows = q->gradients->columns = 0;
    for (int wants_equations = 1; wants_equations >= 0; wants_equations--)
        for (uint32_t c = 0; c < bw_stated_comparisons(problem->model); c++) {
            const bw_condition *condition = &problem->conditions[c];
            if (condition->is_equation != wants_equations || condition->is_discrete ||
                !condition->tape.variables.count || !is_open(q->guesser, c))
                continue;
            ++*(wants_equations ? &q->equations : &q->inequalities);
            *inequality = wants_equations ? *inequality : (long)c;
            if (ok && (wants_equations || !q->equations))
                ok = problem->derivatives.places[c].jacobian && !condition->quantified &&
                     bw_add_gradient(q->gradients, c);
        }
    return ok && q->gradients->columns;
}

static bool touches_edge_of_domain(const inquest *q)
{
    const bw_problem *problem = q->guesser->problem;
    for (size_t k = 0; k < q->gradients->columns; k++) {
        const uint32_t v = q->gradients->variables[k];
        const bw_interval domain = problem->model->variables.at[v].domain, x = q->hull->x[v];
        if (x.neg_lo >= domain.neg_lo || x.hi >= domain.hi)
            return true;
    }
    return false;
}

/* Whether rounding errors alone leave a root near the centre of this box uncertain by over eps. */
static bool is_blurred(const inquest *q, const bw_box *box)
{
    bw_interval step[BW_MOST_RANKED];
    if (!bw_has_full_rank(q->gradients, around(q, box, 0), step))
        return false;
    for (size_t k = 0; k < q->gradients->columns; k++)
        if (bw_width(step[k]) >
            0.1 * q->guesser->eps + 0x1p-48 * bw_magnitude(box->x[q->gradients->variables[k]]))
            return true;
    return false;
}

/* Newton's method from a corner of the hull, until rounding errors are as large as its step. At a
 * multiple root the gradients are dependent within that blur, or the steps never get there. */
static bool leads_to_simple_root(const inquest *q)
{
    enum { MOST_STEPS = 100 };
    bw_gradients *g = q->gradients;
    bw_interval step[BW_MOST_RANKED], *x = around(q, q->hull, 2)->x;
    for (size_t k = 0; k < g->columns; k++) /* off the diagonal, where symmetry would hold it */
        x[g->variables[k]] =
            bw_point(x[g->variables[k]].hi + bw_width(x[g->variables[k]]) / (double)(k + 3));
    for (int i = 0; i < MOST_STEPS && g->work < MOST_WORK && bw_has_full_rank(g, q->probe, step);
         i++) {
        bool has_arrived = true;
        for (size_t k = 0; k < g->columns; k++) {
            const double at = x[g->variables[k]].hi;
            has_arrived &= bw_magnitude(step[k]) <= 2 * bw_width(step[k]) + 0x1p-50 * fabs(at);
            x[g->variables[k]] = bw_point(at + bw_middle(step[k]));
        }
        if (!has_arrived)
            continue;
        for (size_t k = 0; k < g->columns; k++) {
            const double blur = 8 * bw_magnitude(step[k]) + 0x1p-48 * fabs(x[g->variables[k]].hi);
            x[g->variables[k]] = bw_add(x[g->variables[k]], (bw_interval){blur, blur});
        }
        return bw_has_full_rank(g, q->probe, NULL);
    }
    return false;
}

/* The gradients may be dependent somewhere in the hull. */
static bw_obstacle explain_singular(const inquest *q)
{
    const bw_problem *problem = q->guesser->problem;
    const bool is_small = widest_side(problem, q->hull, true) < 0.05;
    if (q->is_long || !is_small) {
        /* Around a multiple root they are so only at the root, and not at the cluster's end. */
        if (!bw_has_full_rank(q->gradients, around(q, q->least, q->is_wide ? 0 : 1), NULL) &&
            (q->equations > 1 || !is_small))
            return q->is_wide && (q->equations < 2 || q->gradients->noise > 0.1 * q->guesser->eps)
                       ? BW_OBSTACLE_CANCELLATION
                       : BW_OBSTACLE_DEPENDENT;
        if (!is_small)
            return q->is_wide || is_blurred(q, q->least) ? BW_OBSTACLE_CANCELLATION
                   : problem->is_square                  ? BW_OBSTACLE_UNKNOWN
                                                         : BW_OBSTACLE_BOUNDARY;
    }
    return q->equations >= q->gradients->columns && leads_to_simple_root(q)
               ? BW_OBSTACLE_CLOSE_ROOTS
               : BW_OBSTACLE_MULTIPLE_ROOT;
}

/* The gradients are independent throughout the hull. */
static bw_obstacle explain_regular(const inquest *q)
{
    if (q->equations > q->gradients->columns)
        return BW_OBSTACLE_DEPENDENT;
    if (q->is_wide || is_blurred(q, q->least))
        return BW_OBSTACLE_CANCELLATION;
    if (q->inequalities || touches_edge_of_domain(q))
        return BW_OBSTACLE_EDGE;
    return q->equations < q->gradients->columns ? BW_OBSTACLE_BOUNDARY : BW_OBSTACLE_UNKNOWN;
}

static bw_guess explain_by_gradients(inquest *q)
{
    long inequality = BW_NO_CULPRIT;
    const bool has_gradients = gather_gradients(q, &inequality);
    bw_obstacle cause;
    if (!q->equations && q->inequalities && !q->is_wide && (q->guesser->has_inner || q->is_long))
        cause = BW_OBSTACLE_BOUNDARY;
    else if (!has_gradients)
        cause = q->is_wide ? BW_OBSTACLE_CANCELLATION : BW_OBSTACLE_UNKNOWN;
    else if (bw_has_full_rank(q->gradients, around(q, q->hull, q->is_wide ? 1 : 4), NULL))
        cause = explain_regular(q);
    else
        cause = explain_singular(q);
    return (bw_guess){cause, cause == BW_OBSTACLE_EDGE ? inequality : BW_NO_CULPRIT};
}

static bw_guess guess(inquest *q, const double *record)
{
    bw_guesser *g = q->guesser;
    const bw_problem *problem = g->problem;
    load(problem, q->hull, record + BW_CLUSTER_HULL);
    load(problem, q->least, record + BW_CLUSTER_HULL + 1 + 2 * problem->stated);
    q->is_long = !q->is_wide && widest_side(problem, q->hull, false) >
                                    30 * bw_max(widest_side(problem, q->least, false), g->eps);
    /* The hull of a curve holds much that is far from the curve. */
    const bool is_curve = q->is_long && widest_side(problem, q->hull, true) >= 0.05;
    bw_look_for_symptoms(&g->symptoms, is_curve ? q->least : q->hull);
    const bw_guess fault = find_fault(g);
    if (fault.cause && !(fault.cause == BW_OBSTACLE_EDGE && q->is_wide))
        return fault;
    if (reach_of(problem, record + BW_CLUSTER_HULL, false) >= VERY_FAR)
        return (bw_guess){BW_OBSTACLE_FAR, BW_NO_CULPRIT};
    /* The boxes near an optimum are wide, and have dependent gradients, by their nature. */
    if (problem->model->appended)
        return (bw_guess){BW_OBSTACLE_UNKNOWN, BW_NO_CULPRIT};
    return explain_by_gradients(q);
}

bw_guess bw_guess_cause(bw_guesser *g, const double *record)
{
    const bw_obstacle by_place = bw_cause_by_place(g->problem, record);
    g->gradients->work += by_place ? 0 : WORK_OF_A_NODE * g->symptoms.walk.order.count;
    if (by_place || g->gradients->work > MOST_WORK)
        return (bw_guess){by_place, BW_NO_CULPRIT};
    inquest q = {g,           g->gradients, g->boxes[0],
                 g->boxes[1], g->boxes[2],  .is_wide = record[BW_CLUSTER_WIDE_BOXES] > 0};
    const bw_mpfr_state state = bw_reference_enter();
    const bw_rounding callers = bw_round_upward();
    const bw_guess result = guess(&q, record);
    bw_round_restore(callers);
    mpfr_free_cache2(MPFR_FREE_LOCAL_CACHE);
    bw_reference_leave(state);
    return result;
}
