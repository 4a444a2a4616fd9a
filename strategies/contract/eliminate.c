#include "strategies/contract/eliminate.h"

#include <stdlib.h>

#include "core/contract/choice.h"
#include "core/problem/logic.h"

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

/* The lanes in which no equation binds. Beside an equation no part of a box is inner. */
static bw_lanes without_equations(bw_propagator *p, bw_box *const *boxes, bw_lanes lanes)
{
    bw_find_binding(p, boxes, lanes);
    for (size_t i = 0; i < p->listed.count; i++)
        if (p->problem->conditions[p->listed.at[i]].is_equation)
            lanes &= ~p->live[p->listed.at[i]];
    return lanes;
}

bw_lanes bw_test_inner(bw_propagator *p, bw_box *const *boxes, bw_lanes lanes)
{
    const bw_problem *problem = p->problem;
    bw_lanes refuted = 0;
    lanes = without_equations(p, boxes, lanes);
    for (size_t i = 0; i < p->open_choices.count; i++) {
        const uint32_t k = p->open_choices.at[i];
        if (p->open[k] & lanes)
            refuted |= bw_revise_choice(p, bw_judge, k, boxes, p->open[k] & lanes & ~refuted,
                                        &(bw_lanes){0});
    }
    lanes &= ~refuted;
    for (size_t i = 0; i < p->listed.count; i++) {
        const size_t c = p->listed.at[i];
        if (!(lanes & p->live[c]))
            continue;
        const bw_revision test = {&problem->conditions[c].tape, &problem->conditions[c].target,
                                  .from = boxes};
        bw_lanes entailed =
            problem->kernel->revise(&p->scratch, &test, lanes & p->live[c]).entailed;
        lanes &= ~p->live[c] | bw_problem_settle(problem, c, boxes, entailed);
    }
    return refuted;
}

/* The gap between a bound and the frontier's bound within it, against the least worth cutting. */
static bool is_worth_cutting(double bound, double frontier_bound, double least)
{
    return bound - frontier_bound > least;
}

static double least_piece(bw_interval x) { return bw_min(SLIVER * bw_width(x), DBL_MAX); }

/* Adds one condition's violators to the frontier. Returns whether a piece can still be cut. */
static bool widen_frontier(const bw_shape *shape, const bw_indices *read, const bw_box *box,
                           const bw_box *violators, bw_box *frontier, bool is_first)
{
    if (is_first)
        bw_box_copy(shape, frontier, box);
    /* Variables that this condition does not read are whole among its violators. */
    if (!is_first && read->count < shape->variables) {
        for (size_t v = 0, i = 0; v < shape->variables; v++)
            if (i < read->count && read->at[i] == v)
                i++;
            else
                frontier->x[v] = box->x[v];
    }
    bool can_cut = false;
    for (size_t i = 0; i < read->count; i++) {
        const size_t v = read->at[i];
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

/* Pieces of an integer share no value. */
static int cut_integer_pieces(const bw_problem *problem, const bw_discrete *d, bw_store *store,
                              bw_box *box, bw_interval frontier, bw_box **pieces)
{
    const size_t v = d->variable;
    const bw_places all = bw_places_in(d, box->x[v]), kept = bw_places_in(d, frontier);
    const bw_places sides[2] = {{all.first, kept.first - 1}, {kept.last + 1, all.last}};
    int count = 0;
    for (int i = 0; i < 2 && kept.first <= kept.last; i++)
        if (sides[i].first <= sides[i].last) {
            pieces[count] = inner_piece(&problem->shape, store, box);
            pieces[count++]->x[v] = bw_span_of(d, sides[i]);
        }
    box->x[v] = count ? bw_span_of(d, kept) : box->x[v];
    return count;
}

/* Each piece is cut from what the earlier ones left, so they overlap in faces only. */
static int cut_pieces(const bw_problem *problem, bw_store *store, bw_box *box,
                      const bw_box *frontier, bw_box **pieces)
{
    const bw_shape *shape = &problem->shape;
    int count = 0;
    for (size_t v = 0; v < shape->variables; v++) {
        const bw_discrete *d = problem->discrete_of[v];
        if (d && !d->members && count + 2 <= BW_MAX_PIECES)
            count += cut_integer_pieces(problem, d, store, box, frontier->x[v], pieces + count);
        if (d)
            continue;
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

typedef struct {
    bw_lanes hopeful; /* where a piece may still be cut */
    bw_lanes has_frontier;
} progress;

static void add_violators(bw_eliminator *e, const bw_shape *shape, const bw_indices *read,
                          bw_box *const *boxes, bw_lanes violated, progress *so_far)
{
    BW_EACH_LANE (lane, violated) {
        bool can_cut = widen_frontier(shape, read, boxes[lane], e->violators[lane],
                                      e->frontier[lane], !(so_far->has_frontier >> lane & 1));
        so_far->hopeful ^= (bw_lanes)!can_cut << lane;
    }
    so_far->has_frontier |= violated;
}

static void eliminate_by_choices(bw_eliminator *e, bw_propagator *p, bw_box *const *boxes,
                                 progress *so_far)
{
    const bw_problem *problem = p->problem;
    const bw_shape *shape = &problem->shape;
    for (size_t i = 0; i < p->open_choices.count; i++) {
        const uint32_t k = p->open_choices.at[i];
        const bw_branch *choice = &problem->model->branches.at[k];
        const bw_lanes due = so_far->hopeful & p->open[k];
        if (!due)
            continue;
        BW_EACH_LANE (lane, due)
            bw_box_copy(shape, e->violators[lane], boxes[lane]);
        const bw_lanes holds = bw_narrow_to_violators(p, k, e->violators, due);
        BW_EACH_LANE (lane, holds) {
            bw_drop(shape, boxes[lane], choice);
            bw_settle_upward(problem->model, shape, boxes[lane], choice->parent);
        }
        add_violators(e, shape, &problem->choice_variables[k], boxes, due & ~holds, so_far);
    }
}

int bw_eliminate(bw_eliminator *e, bw_propagator *p, bw_store *store, bw_box *const *boxes,
                 bw_lanes lanes, bw_box **pieces)
{
    const bw_problem *problem = p->problem;
    const bw_shape *shape = &problem->shape;
    progress so_far = {without_equations(p, boxes, lanes), 0};
    for (size_t i = 0; i < p->listed.count; i++) {
        const size_t c = p->listed.at[i];
        const bw_lanes due = so_far.hopeful & p->live[c];
        if (!due)
            continue;
        const bw_condition *condition = &problem->conditions[c];
        const bw_revision negated = {&condition->tape, &condition->negation, boxes, e->violators,
                                     0};
        bw_verdict verdict = problem->kernel->revise(&p->scratch, &negated, due);
        if (e->uses_mean_value && condition->mean_value)
            verdict.refuted |= problem->kernel->mean_value(&p->scratch, condition->mean_value,
                                                           &condition->negation.possible,
                                                           e->violators, due & ~verdict.refuted);
        /* An undefined point violates a condition too, and contraction would not keep it. */
        so_far.hopeful &= ~verdict.doubtful;
        bw_problem_settle(problem, c, boxes, so_far.hopeful & verdict.refuted);
        add_violators(e, shape, &condition->tape.variables, boxes,
                      due & so_far.hopeful & ~verdict.refuted, &so_far);
    }
    if (problem->choice_depth)
        eliminate_by_choices(e, p, boxes, &so_far);
    int count = 0;
    BW_EACH_LANE (lane, so_far.hopeful & so_far.has_frontier)
        if (bw_may_be_inner(problem, boxes[lane]))
            count += cut_pieces(problem, store, boxes[lane], e->frontier[lane], pieces + count);
    return count;
}
