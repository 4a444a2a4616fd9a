#include "strategies/contract/eliminate.h"

#include <stdlib.h>

#include "core/contract/separator.h"

/* A piece thinner than this share of its box would cost a row of output and save no split. */
#define SLIVER 0.125

bool bw_eliminator_init(bw_eliminator *eliminator, const bw_shape *shape, bool uses_mean_value)
{
    eliminator->uses_mean_value = uses_mean_value;
    eliminator->violators = bw_batch_create(shape);
    eliminator->hull = bw_batch_create(shape);
    return eliminator->violators && eliminator->hull;
}

void bw_eliminator_free(bw_eliminator *eliminator)
{
    free(eliminator->violators);
    free(eliminator->hull);
}

/* The lanes in which no equation binds. Beside an equation no part of a box is inner. */
static bw_lanes without_equations(const bw_problem *problem, const bw_binding *binding,
                                  bw_lanes lanes)
{
    for (const uint32_t *c = binding->live.at; c < bw_past_live(binding); c++)
        if (problem->conditions[*c].is_equation)
            lanes &= ~binding->binds[*c];
    return lanes;
}

bw_lanes bw_test_inner(bw_propagator *p, bw_box *const *boxes, bw_lanes lanes)
{
    const bw_problem *problem = p->problem;
    const bw_binding *binding = bw_enter_binding(p, boxes, lanes);
    const bw_descent d = bw_descent_into(p, boxes);
    bw_lanes refuted = 0;
    lanes = without_equations(problem, binding, lanes);
    for (size_t i = 0; i < binding->open_choices.count; i++) {
        const uint32_t k = binding->open_choices.at[i];
        refuted |= bw_judge(&d, bw_subformula_of_branch(problem->model, k), boxes,
                            binding->open[k] & lanes & ~refuted)
                       .refuted;
    }
    lanes &= ~refuted;
    /* One comparison that may fail keeps a box from being inner, so the others need no test. */
    for (const uint32_t *c = binding->live.at; c < bw_past_live(binding); c++) {
        const bw_lanes due = lanes & binding->binds[*c];
        if (due && problem->conditions[*c].quantified)
            lanes &= ~due | bw_judge(&d, bw_subformula_of_comparison(*c), boxes, due).entailed;
        else if (due)
            lanes &=
                ~due | bw_problem_settle(
                           problem, *c, boxes,
                           bw_test_condition(p, &problem->conditions[*c], boxes, due).entailed);
    }
    bw_leave_frame(p);
    return refuted;
}

/* Compares the gap between a bound of the box and that of the hull with the least worth cutting. */
static bool is_worth_cutting(double bound, double hull_bound, double least)
{
    return bound - hull_bound > least;
}

static double least_piece(bw_interval x) { return bw_min(SLIVER * bw_width(x), DBL_MAX); }

/* Adds one subformula's violators to the hull. Returns whether a piece can still be cut. */
static bool widen_hull(const bw_shape *shape, const bw_indices *read, const bw_box *box,
                       const bw_box *violators, bw_box *hull, bool is_first)
{
    /* Variables that it does not read are whole among its violators. */
    if (read->count < shape->variables) {
        for (size_t v = 0, i = 0; v < shape->variables; v++)
            if (i < read->count && read->at[i] == v)
                i++;
            else
                hull->x[v] = box->x[v];
    }
    bool can_cut = false;
    for (size_t i = 0; i < read->count; i++) {
        const size_t v = read->at[i];
        bw_interval x = box->x[v],
                    f = is_first ? violators->x[v] : bw_hull(hull->x[v], violators->x[v]);
        hull->x[v] = f;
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
                              bw_box *box, bw_interval hull, bw_box **pieces)
{
    const size_t v = d->variable;
    const bw_places all = bw_places_in(d, box->x[v]), kept = bw_places_in(d, hull);
    const bw_places sides[2] = {{all.first, kept.first - 1}, {kept.last + 1, all.last}};
    int count = 0;
    for (int i = 0; i < 2 && kept.first <= kept.last; i++)
        if (sides[i].first <= sides[i].last) {
            pieces[count] = inner_piece(&problem->shape, store, box);
            pieces[count++]->x[v] = bw_meet(box->x[v], bw_span_of(d, sides[i]));
        }
    box->x[v] = count ? bw_meet(box->x[v], bw_span_of(d, kept)) : box->x[v];
    return count;
}

/* Each piece is cut from what the earlier ones left, so they overlap in faces only. */
static int cut_pieces(const bw_problem *problem, bw_store *store, bw_box *box, const bw_box *hull,
                      bw_box **pieces)
{
    const bw_shape *shape = &problem->shape;
    int count = 0;
    for (size_t v = 0; v < shape->variables; v++) {
        const bw_discrete *d = problem->discrete_of[v];
        if (d && !d->members && count + 2 <= BW_MAX_PIECES)
            count += cut_integer_pieces(problem, d, store, box, hull->x[v], pieces + count);
        if (d)
            continue;
        /* Widen by one ulp: the pieces cut off are closed, and must not touch a non-solution. */
        const bw_interval f = {hull->x[v].neg_lo + BW_TINIEST, hull->x[v].hi + BW_TINIEST};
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
    bw_eliminator *eliminator;
    bw_descent descent;
    bw_lanes hopeful; /* where a piece may still be cut */
    bw_lanes has_hull;
} elimination;

/* Narrows a comparison's violators further. Returns the lanes in which none is left. */
static bw_lanes apply_mean_value(const elimination *s, const bw_condition *condition,
                                 bw_lanes lanes)
{
    bw_propagator *p = s->descent.propagator;
    if (!s->eliminator->uses_mean_value || !condition->mean_value)
        return 0;
    return p->problem->kernel
        ->mean_value(&p->scratch, condition->mean_value, &condition->negation.possible,
                     s->eliminator->violators, lanes)
        .refuted;
}

/* Adds the subformula's violators to the hull, and settles it where it has none. */
static inline void add_violators(elimination *s, bw_subformula f, bw_lanes lanes)
{
    const bw_eliminator *e = s->eliminator;
    const bw_problem *problem = s->descent.propagator->problem;
    bw_box *const *boxes = s->descent.owners;
    if (!(lanes &= s->hopeful))
        return;
    bw_verdict verdict = bw_narrow_to_violators(&s->descent, f, boxes, e->violators, lanes);
    if (f.kind == BW_SUBFORMULA_COMPARISON && !problem->conditions[f.index].quantified) {
        s->hopeful &= ~verdict.doubtful; /* its violators are the whole box */
        lanes &= ~verdict.doubtful;
        verdict.entailed |=
            apply_mean_value(s, &problem->conditions[f.index], lanes & ~verdict.entailed);
    }
    bw_subformula_settle(problem, f, boxes, verdict.entailed);
    const bw_indices *read = bw_subformula_variables(problem, f);
    bw_lanes hopeless = 0;
    BW_EACH_LANE (lane, lanes & ~verdict.entailed)
        hopeless |= (bw_lanes)!widen_hull(&problem->shape, read, boxes[lane], e->violators[lane],
                                          e->hull[lane], !(s->has_hull >> lane & 1))
                    << lane;
    s->hopeful &= ~hopeless;
    s->has_hull |= lanes & ~verdict.entailed;
}

int bw_eliminate(bw_eliminator *e, bw_propagator *p, bw_store *store, bw_box *const *boxes,
                 bw_lanes lanes, bw_box **pieces)
{
    const bw_problem *problem = p->problem;
    const bw_binding *binding = bw_enter_binding(p, boxes, lanes);
    elimination s = {e, bw_descent_into(p, boxes),
                     .hopeful = without_equations(problem, binding, lanes)};
    for (const uint32_t *c = binding->live.at; c < bw_past_live(binding); c++)
        add_violators(&s, bw_subformula_of_comparison(*c), binding->binds[*c]);
    for (size_t i = 0; i < binding->open_choices.count; i++) {
        const uint32_t k = binding->open_choices.at[i];
        add_violators(&s, bw_subformula_of_branch(problem->model, k), binding->open[k]);
    }
    bw_leave_frame(p);
    int count = 0;
    BW_EACH_LANE (lane, s.hopeful & s.has_hull)
        if (bw_may_be_inner(problem, boxes[lane]))
            count += cut_pieces(problem, store, boxes[lane], e->hull[lane], pieces + count);
    return count;
}
