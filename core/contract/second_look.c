#include "core/contract/second_look.h"

#include <stdlib.h>

#include "core/asymptotic/dominant.h"
#include "core/base/rounding.h"

bw_expander *bw_expander_for(bw_second_look *look, bw_propagator *p, bw_box *box)
{
    if (!look->was_tried)
        look->has_expander =
            bw_expander_init(&look->expander, p->problem) &&
            (look->room = bw_allocate(p->problem->shape.variables, sizeof *look->room));
    look->was_tried = true;
    if (!look->has_expander)
        return NULL;
    bw_expander_bind(&look->expander, p, box);
    return &look->expander;
}

/* Call under rounding to nearest, and after bw_reference_enter. */
static bool has_checker(bw_second_look *look)
{
    if (!look->checker.model)
        look->has_checker = bw_checker_init(&look->checker, look->expander.problem->model);
    return look->has_checker;
}

void bw_second_look_free(bw_second_look *look)
{
    bw_expander_free(&look->expander);
    free(look->room);
    if (look->checker.model)
        bw_checker_free(&look->checker);
}

static bool misses(const bw_checker *c, size_t comparison, mpfi_srcptr difference)
{
    const int side = bw_side_of(c->model->comparisons.at[comparison].relation);
    return !mpfi_nan_p(difference) && ((side >= 0 && mpfr_sgn(&difference->left) > 0) ||
                                       (side <= 0 && mpfr_sgn(&difference->right) < 0));
}

/* By evaluation, and then by the mean-value form. */
static bool is_violated(bw_checker *c, const bw_tape *tape, size_t comparison, const bw_box *box)
{
    const uint32_t *first = tape->variables.at, *past = BW_PAST(tape->variables);
    bool is_bounded = true;
    for (const uint32_t *v = first; v < past; v++) {
        bw_reference_set(c->box[*v], box->x[*v]);
        is_bounded &= bw_is_bounded(box->x[*v]);
    }
    mpfi_srcptr difference = bw_checker_evaluate(c, comparison);
    if (!difference || misses(c, comparison, difference))
        return difference != NULL;
    if (!is_bounded || !bw_checker_differentiate(c, comparison))
        return false;
    mpfi_set_ui(c->sum, 0);
    for (const uint32_t *v = first; v < past; v++) {
        mpfi_sub_d(c->factor, c->box[*v], bw_middle(box->x[*v]));
        mpfi_mul(c->factor, c->factor, c->gradient[*v]);
        mpfi_add(c->sum, c->sum, c->factor);
        mpfi_set_d(c->box[*v], bw_middle(box->x[*v]));
    }
    if (!(difference = bw_checker_evaluate(c, comparison)))
        return false;
    mpfi_add(c->sum, c->sum, difference);
    return misses(c, comparison, c->sum);
}

static __attribute__((noinline)) bool is_any_violated(bw_second_look *look, const bw_box *box)
{
    const bw_expander *e = &look->expander;
    for (const uint32_t *c = e->binding.at; c < BW_PAST(e->binding); c++)
        if (has_checker(look) &&
            is_violated(&look->checker, &e->problem->conditions[*c].tape, *c, box))
            return true;
    return false;
}

static bool is_refuted(bw_second_look *look, const bw_box *box)
{
    if (bw_refutes_by_dominant_term(&look->expander, box))
        return true;
    const bw_rounding upward = bw_round_nearest();
    const bool is_empty = is_any_violated(look, box);
    bw_round_restore(upward);
    return is_empty;
}

typedef struct {
    bw_second_look *look;
    bw_propagator *propagator;
    bw_box *part;
    bw_interval *hull; /* of the parts that were not refuted */
} bisection;

/* A part inside the hull could not narrow it, so most are never looked at. */
static void bisect(const bisection *b, int halvings, bool goes_down)
{
    const bw_problem *problem = b->propagator->problem;
    bw_interval *x = b->part->x, *widest = NULL;
    bool is_inside = true;
    for (size_t v = 0; v < problem->shape.variables; v++) {
        is_inside &= bw_is_subset(x[v], b->hull[v]);
        if (v < problem->stated && !problem->discrete_of[v] && bw_is_bounded(x[v]) &&
            bw_width(x[v]) > (widest ? bw_width(*widest) : 0))
            widest = &x[v];
    }
    if (is_inside || (!bw_is_interrupted(b->propagator, 64 * b->look->expander.nodes.count) &&
                      is_refuted(b->look, b->part)))
        return;
    if (!halvings || !widest) {
        for (size_t v = 0; v < problem->shape.variables; v++)
            b->hull[v] = bw_hull(b->hull[v], x[v]);
        return;
    }
    const bw_interval whole = *widest;
    for (int i = 0; i < 2; i++) {
        const bool is_lower = i != goes_down;
        *widest = is_lower ? bw_between(bw_lo(whole), bw_middle(whole))
                           : bw_between(bw_middle(whole), whole.hi);
        bisect(b, halvings - 1, is_lower);
    }
    *widest = whole;
}

bool bw_look_again(bw_second_look *look, bw_propagator *p, bw_box *box, int halvings)
{
    const bw_shape *shape = &p->problem->shape;
    if (!bw_expander_for(look, p, box))
        return true;
    bw_interval *hull = look->room;
    for (size_t v = 0; v < shape->variables; v++)
        hull[v] = bw_empty();
    const bw_mpfr_state callers = bw_reference_enter();
    bisect(&(bisection){look, p, box, hull}, halvings, true);
    mpfr_free_cache2(MPFR_FREE_LOCAL_CACHE);
    bw_reference_leave(callers);
    return bw_box_meet(shape, box, hull);
}

bool bw_certify_precisely(bw_second_look *look, bw_propagator *p, bw_box *box)
{
    enum { MOST_VARIABLES = 12 };
    if (p->problem->shape.variables > MOST_VARIABLES || !bw_expander_for(look, p, box))
        return false;
    const bw_rounding upward = bw_round_nearest();
    const bw_mpfr_state callers = bw_reference_enter();
    const bool is_proved = has_checker(look) && bw_check_regular_root(&look->checker, box->x);
    mpfr_free_cache2(MPFR_FREE_LOCAL_CACHE);
    bw_reference_leave(callers);
    bw_round_restore(upward);
    return is_proved;
}
