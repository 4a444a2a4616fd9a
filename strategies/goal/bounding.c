#include "strategies/goal/bounding.h"

#include <stdlib.h>

#include <mpfr.h>

#include "core/base/rounding.h"
#include "core/contract/gain.h"
#include "core/contract/propagate.h"

void bw_bounder_free(bw_bounder *b)
{
    bw_outer_free(&b->outer);
    bw_pseudo_costs_free(&b->costs);
    free(b->is_operand);
}

static __attribute__((noinline)) bool set_up(bw_bounder *b)
{
    const bw_problem *problem = b->task->problem;
    const bw_factorable *form = &b->outer.form;
    if (!bw_outer_init(&b->outer, problem) || !bw_pseudo_costs_init(&b->costs, problem) ||
        !(b->is_operand = bw_allocate(form->terms.count, sizeof(bool))))
        return false;
    for (const bw_factorable_term *term = form->terms.at; term < BW_PAST(form->terms); term++)
        for (int i = 0; i < bw_term_arity(term); i++)
            b->is_operand[term->operands[i]] = true;
    for (size_t v = 0; v < problem->stated; v++)
        b->is_operand[v] &= !problem->discrete_of[v];
    return true;
}

/* About the entries of its program. */
static double size_of(const bw_problem *problem)
{
    size_t instructions = 0;
    for (size_t c = 0; c < problem->shape.comparisons; c++)
        instructions += problem->conditions[c].tape.code.count;
    return (double)problem->stated +
           bw_max((double)problem->first_reader[problem->stated], 0.5 * (double)instructions);
}

bool bw_is_worth_bounding(bw_bounder *b, const bw_contractor *c)
{
    enum { MOST_ENTRIES = 300000 };
    const bw_strategy *strategy = b->task->strategy;
    const bw_problem *problem = b->task->problem;
    b->size = b->nodes ? b->size : size_of(problem);
    const double size = b->size, waited = (double)b->nodes++;
    /* The first splits of an integer model shape the whole tree, so it waits less. */
    const bool is_due = !bw_contracts_by_auto(strategy) || !bw_uses(c, BW_CONTRACT_LINEAR) ||
                        waited * size * size > (problem->discretes.count ? 5e5 : 4e6);
    if (!b->was_tried && is_due && size < MOST_ENTRIES && !problem->bodies.count &&
        (bw_contracts_by_auto(strategy) || strategy->contract & BW_CONTRACT_LINEAR)) {
        const bw_rounding upward = bw_round_nearest();
        b->is_ready = set_up(b);
        mpfr_free_cache2(MPFR_FREE_LOCAL_CACHE);
        bw_round_restore(upward);
        b->was_tried = true;
    }
    if (b->wait == 0)
        return b->is_ready;
    b->wait--;
    return false;
}

/* The lower bound from which on a box is finished. */
static double enough_of(const bw_task *task)
{
    const double upper = bw_upper_bound(task);
    return upper < INFINITY ? upper - 0.98 * task->strategy->gap * bw_max(fabs(upper), 1) : upper;
}

/* The first boxes gather the cuts that all the others start from. */
static bool solve(bw_bounder *b, bw_propagator *p, bw_box *box, bool is_early)
{
    const bw_cutting_effort early = {200, 200, 12, enough_of(b->task)},
                            usual = {3, 30, 1, early.enough};
    return bw_outer_bound(&b->outer, p, box, is_early ? early : usual) && bw_hc4(p, &box, 1);
}

/* Narrower operands have closer envelopes. That takes two programs a variable, so it gets only a
 * share of the work. */
static bool narrow_operands(bw_bounder *b, bw_propagator *p, bw_box *box, bool is_early)
{
    enum { MOST_ROUNDS = 10, MOST_WORK = 100000000 };
    const bw_problem *problem = b->task->problem;
    bw_box **before = bw_borrow_boxes(p, 1);
    bool is_left = true, has_paid = true;
    for (int round = 0; round < MOST_ROUNDS && is_left && has_paid && b->outer.has_point; round++) {
        const uint64_t work = b->outer.lp.work;
        if (bw_lo(box->x[problem->stated]) >= enough_of(b->task) ||
            b->narrowing_work > work / 3 + (is_early ? MOST_WORK : 0))
            break;
        bw_box_copy(&problem->shape, *before, box);
        is_left =
            bw_outer_narrow(&b->outer, p, box, b->is_operand, MOST_WORK) && bw_hc4(p, &box, 1);
        has_paid =
            is_left && bw_halvings(&problem->shape, *before, box, b->task->strategy->eps) > 1;
        is_left = is_left && (!has_paid || solve(b, p, box, false));
        b->narrowing_work += b->outer.lp.work - work;
    }
    bw_return_boxes(p, before);
    return is_left;
}

bool bw_bound_box(bw_bounder *b, bw_propagator *p, bw_box *box, size_t last_split,
                  bw_branching branching)
{
    const bw_problem *problem = b->task->problem;
    const bw_interval *y = &box->x[problem->stated], before = *y;
    const bool is_early = b->bounded++ < 2, is_left = solve(b, p, box, is_early);
    const double gain = is_left ? before.neg_lo - y->neg_lo : bw_width(before);
    bw_note_gain(&b->costs, last_split, branching, gain);
    const bool has_paid = !is_left || (b->outer.has_point && !bw_outer_is_integral(&b->outer)) ||
                          gain > 0.2 * bw_min(bw_width(before), 1 + fabs(before.neg_lo)) ||
                          bw_lo(*y) >= enough_of(b->task);
    const double longest = bw_max(bw_min(4000 / b->size - 8, 100), 0);
    b->wait = b->backoff = has_paid ? b->backoff / 4 : (unsigned)bw_min(b->backoff + 1, longest);
    return is_left && narrow_operands(b, p, box, is_early);
}
