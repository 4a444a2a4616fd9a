#include "strategies/eliminate.h"

#include <stdlib.h>

#include "core/contract/mean_value.h"

/* A piece thinner than this share of its box would cost a row of output and save no split. */
#define SLIVER 0.125

bool bw_eliminator_init(bw_eliminator *eliminator, const bw_shape *shape, bool uses_mean_value)
{
    eliminator->uses_mean_value = uses_mean_value;
    eliminator->violators = bw_batch_create(shape);
    eliminator->frontier = bw_batch_create(shape);
    return eliminator->violators && eliminator->frontier;
}

void bw_eliminator_free(bw_eliminator *eliminator)
{
    free(eliminator->violators);
    free(eliminator->frontier);
}

/* The lanes in which no equation is live. Beside an equation no part of a box is inner. */
static bw_lanes without_equations(bw_propagator *p, bw_box *const *boxes, bw_lanes lanes)
{
    bw_live_lanes(&p->problem->shape, boxes, lanes, p->live);
    for (size_t c = 0; c < p->problem->shape.comparisons; c++)
        if (p->problem->conditions[c].is_equation)
            lanes &= ~p->live[c];
    return lanes;
}

void bw_test_inner(bw_propagator *p, bw_box *const *boxes, bw_lanes lanes)
{
    const bw_problem *problem = p->problem;
    lanes = without_equations(p, boxes, lanes);
    for (size_t c = 0; c < problem->shape.comparisons; c++) {
        if (!(lanes & p->live[c]))
            continue;
        const bw_revision test = {&problem->conditions[c].tape, &problem->conditions[c].goal,
                                  .from = boxes};
        bw_lanes entailed =
            problem->kernel->revise(&p->scratch, &test, lanes & p->live[c]).entailed;
        lanes &= ~p->live[c] | bw_problem_settle(problem, c, boxes, entailed);
    }
}

/* The gap between a bound and the frontier's bound within it, against the least worth cutting. */
static bool is_worth_cutting(double bound, double frontier_bound, double least)
{
    return bound - frontier_bound > least;
}

static double least_piece(bw_interval x) { return bw_min(SLIVER * bw_width(x), DBL_MAX); }

/* Adds one condition's violators to the frontier. Returns whether a piece can still be cut. */
static bool widen_frontier(const bw_shape *shape, const bw_tape *tape, const bw_box *box,
                           const bw_box *violators, bw_box *frontier, bool is_first)
{
    if (is_first)
        bw_box_copy(shape, frontier, box);
    /* Variables that this condition does not read are whole among its violators. */
    if (!is_first && tape->variables.count < shape->variables) {
        for (size_t v = 0, i = 0; v < shape->variables; v++)
            if (i < tape->variables.count && tape->variables.at[i] == v)
                i++;
            else
                frontier->x[v] = box->x[v];
    }
    bool can_cut = false;
    for (size_t i = 0; i < tape->variables.count; i++) {
        const size_t v = tape->variables.at[i];
        bw_interval x = box->x[v],
                    f = is_first ? violators->x[v] : bw_hull(frontier->x[v], violators->x[v]);
        frontier->x[v] = f;
        double least = least_piece(x);
        can_cut |= is_worth_cutting(x.neg_lo, f.neg_lo, least);
        can_cut |= is_worth_cutting(x.hi, f.hi, least);
    }
    return can_cut;
}

static bw_box *inner_piece(const bw_shape *shape, bw_store *store, const bw_box *box)
{
    bw_box *piece = bw_store_clone(store, shape, box);
    piece->stage = BW_STAGE_INNER;
    return piece;
}

/* Each piece is cut from what the earlier ones left, so they overlap in faces only. */
static int cut_pieces(const bw_shape *shape, bw_store *store, bw_box *box, const bw_box *frontier,
                      bw_box **pieces)
{
    int count = 0;
    for (size_t v = 0; v < shape->variables; v++) {
        /* Widen by one ulp: the pieces cut off are closed, and must not touch a non-solution. */
        const bw_interval f = {frontier->x[v].neg_lo + DBL_TRUE_MIN,
                               frontier->x[v].hi + DBL_TRUE_MIN};
        const double least = least_piece(box->x[v]);
        if (count < BW_MAX_PIECES && is_worth_cutting(box->x[v].neg_lo, f.neg_lo, least)) {
            pieces[count] = inner_piece(shape, store, box);
            pieces[count++]->x[v].hi = bw_lo(f);
            box->x[v].neg_lo = f.neg_lo;
        }
        if (count < BW_MAX_PIECES && is_worth_cutting(box->x[v].hi, f.hi, least)) {
            pieces[count] = inner_piece(shape, store, box);
            pieces[count++]->x[v].neg_lo = -f.hi;
            box->x[v].hi = f.hi;
        }
    }
    return count;
}

int bw_eliminate(bw_eliminator *e, bw_propagator *p, bw_store *store, bw_box *const *boxes,
                 bw_lanes lanes, bw_box **pieces)
{
    const bw_problem *problem = p->problem;
    const bw_shape *shape = &problem->shape;
    bw_lanes has_frontier = 0;
    lanes = without_equations(p, boxes, lanes);
    for (size_t c = 0; c < shape->comparisons; c++) {
        const bw_lanes due = lanes & p->live[c];
        if (!due)
            continue;
        const bw_condition *condition = &problem->conditions[c];
        const bw_revision negated = {&condition->tape, &condition->negation, boxes, e->violators,
                                     0};
        bw_verdict verdict = problem->kernel->revise(&p->scratch, &negated, due);
        if (e->uses_mean_value && condition->mean_value)
            verdict.refuted |= bw_mean_value(p, condition->mean_value, condition->negation.possible,
                                             e->violators, due & ~verdict.refuted);
        /* An undefined point violates a condition too, and contraction would not keep it. */
        lanes &= ~verdict.doubtful;
        bw_problem_settle(problem, c, boxes, lanes & verdict.refuted);
        const bw_lanes violated = due & lanes & ~verdict.refuted;
        BW_EACH_LANE (lane, violated) {
            bool can_cut = widen_frontier(shape, &condition->tape, boxes[lane], e->violators[lane],
                                          e->frontier[lane], !(has_frontier >> lane & 1));
            lanes ^= (bw_lanes)!can_cut << lane;
        }
        has_frontier |= violated;
    }
    int count = 0;
    BW_EACH_LANE (lane, lanes & has_frontier)
        count += cut_pieces(shape, store, boxes[lane], e->frontier[lane], pieces + count);
    return count;
}
