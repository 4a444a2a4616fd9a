/* Call a value of the bound variables better if it does more to satisfy the body, for "there
 * exists", or to violate it, for "for all". If every live comparison is better toward one face of a
 * slice, that face alone matters.
 *
 * A body of one continuous inequality allows more. For each free point, only a best value in the
 * whole domain matters, and one exists, as the domain is compact. A slice holds none if the
 * expression is strictly better just beyond one of its faces. */
#include "core/quantifier/survey.h"

#include "core/problem/subformula.h"

/* By lane and bound variable. */
typedef struct {
    double score;
    double better[2]; /* 1 toward the lower face, or the upper; 2 if strictly; 0 if not known */
} trend;

typedef struct {
    bw_quantifier_workspace *workspace;
    const bw_quantified *q;
    const bw_problem *body;
    bw_propagator *p;
    bw_box *const *slices;
    bw_box_search *const *searches;
    trend *trends;
    bw_lanes lanes, worth_splitting;
} survey;

size_t bw_numbers_to_survey(const bw_quantified *q)
{
    return BW_BATCH * q->bound * sizeof(trend) / sizeof(double);
}

static trend *trend_of(const survey *s, size_t lane, size_t v)
{
    return &s->trends[lane * s->q->bound + v - s->q->free];
}

static double relative_width(const survey *s, size_t lane, size_t v)
{
    return bw_relative_width(&s->body->model->variables.at[v], s->slices[lane]->x[v]);
}

/* Without slopes, a slice is split until it is finer than this share of the domain. */
static void score_by_width(survey *s, const bw_indices *read, size_t lane, double fine)
{
    double widest = 0;
    for (const uint32_t *v = read->at; v < BW_PAST(*read); v++)
        widest = *v >= s->q->free ? bw_max(relative_width(s, lane, *v), widest) : widest;
    for (const uint32_t *v = read->at; v < BW_PAST(*read); v++)
        if (*v >= s->q->free) {
            trend *t = trend_of(s, lane, *v);
            *t = (trend){.score =
                             t->score + (widest > fine ? relative_width(s, lane, *v) / widest : 0)};
        }
    s->worth_splitting |= (bw_lanes)(widest > fine) << lane;
}

/* A slice is fine enough once its bound variables move the expression less than linearising it in
 * the free ones loses anyway. So its share of the error shrinks with the square of the box. */
static void score_by_slopes(survey *s, size_t c, size_t lane, const bw_interval *outputs)
{
    const bw_jacobian *row = s->body->derivatives.places[c].jacobian;
    const bw_box_search *search = s->searches[lane];
    const int sign = (s->q->stated->kind == BW_FORALL ? 1 : -1) *
                     bw_side_of(s->body->model->comparisons.at[c].relation);
    double spread = 0, tolerance = 0;
    BW_EACH_SLOPE (entry, row, 0) {
        const bw_interval slope = bw_slope(entry, outputs);
        const size_t v = entry->variable;
        if (v < s->q->free)
            tolerance += bw_times_ends(0.25 * bw_width(slope) + bw_magnitude(slope) / 256,
                                       bw_width(search->free[v]));
        else
            spread += bw_times_ends(bw_magnitude(slope), bw_width(s->slices[lane]->x[v]));
    }
    const bool is_finite = spread + tolerance < INFINITY;
    BW_EACH_SLOPE (entry, row, 0) {
        const bw_interval slope = bw_slope(entry, outputs),
                          gain = sign < 0 ? bw_negate(slope) : slope;
        const size_t v = entry->variable;
        if (v < s->q->free)
            continue;
        trend *t = trend_of(s, lane, v);
        t->better[0] = bw_min(sign ? (gain.hi <= 0) + (gain.hi < 0) : 0, t->better[0]);
        t->better[1] = bw_min(sign ? (gain.neg_lo <= 0) + (gain.neg_lo < 0) : 0, t->better[1]);
        if (is_finite && spread > tolerance)
            t->score +=
                bw_times_ends(bw_magnitude(slope), bw_width(s->slices[lane]->x[v])) / spread;
        else if (!is_finite)
            t->score += relative_width(s, lane, v);
    }
    s->worth_splitting |= (bw_lanes)(spread > tolerance || (!is_finite && spread > 0)) << lane;
}

static bool seeks_best_value(const survey *s)
{
    const bw_condition *only = s->body->conditions;
    if (s->body->shape.comparisons > 1 || only->is_equation)
        return false;
    /* Where the expression is undefined, "for all" fails anyway, and the slice is kept. */
    bool is_continuous = only->tape.is_regular || s->q->stated->kind == BW_FORALL;
    for (size_t i = 0; is_continuous && !only->tape.is_regular && i < only->tape.code.count; i++)
        is_continuous = !bw_ops[only->tape.code.at[i].op].jumps;
    for (size_t v = s->q->free; v < s->body->shape.variables; v++)
        is_continuous &= bw_is_bounded(s->body->model->variables.at[v].domain);
    return is_continuous;
}

/* Copies of the slices that reach just beyond their faces, within the domain. */
static void widen(const survey *s, bw_box *const *wider)
{
    BW_EACH_LANE (lane, s->lanes)
        for (size_t v = 0; v < s->body->shape.variables; v++) {
            const bw_interval x = s->slices[lane]->x[v];
            wider[lane]->x[v] = v < s->q->free || s->body->discrete_of[v]
                                    ? x
                                    : bw_meet(bw_add(x, (bw_interval){1e-300, 1e-300}),
                                              s->body->model->variables.at[v].domain);
        }
}

static void survey_comparison(survey *s, size_t c, bw_box *const *boxes, bw_lanes waiting)
{
    const bw_condition *condition = &s->body->conditions[c];
    const bw_jacobian *row = s->body->derivatives.places[c].jacobian;
    const bool has_slopes = row && row != &s->body->derivatives.equations && !condition->quantified;
    while (waiting) {
        bw_box *group[BW_BATCH];
        int lanes[BW_BATCH], count = bw_next_group(s->p, boxes, &waiting, group, lanes);
        const bw_lanes all = bw_first_lanes(count),
                       rough = has_slopes ? s->body->kernel
                                                ->evaluate(&s->p->scratch, &row->slopes, group, all,
                                                           s->p->outputs)
                                                .rough
                                          : all;
        BW_EACH_LANE (i, all & rough)
            score_by_width(s, &condition->tape.variables, (size_t)lanes[i],
                           s->searches[lanes[i]]->size / 2);
        BW_EACH_LANE (i, has_slopes ? all & ~rough : 0)
            score_by_slopes(s, c, (size_t)lanes[i], s->p->outputs + i * row->slopes.outputs.count);
    }
}

/* The combination solves much of the linear part, so what counts is mostly its remainder. */
static void score_by_combination(survey *s, size_t lane, const bw_combiner *c)
{
    const size_t variables = s->body->shape.variables;
    double linear = 0, tolerance = 0, blame = DBL_MIN;
    for (size_t v = 0; v < s->q->free; v++)
        tolerance +=
            bw_times_ends(bw_magnitude(c->slopes[v]), bw_width(s->searches[lane]->free[v]));
    for (size_t v = s->q->free; v < variables; v++) {
        linear += bw_magnitude(c->slopes[v]) * c->radii[v] / 4;
        blame += c->forms.blame[v];
    }
    const double error = linear + bw_width(c->rest) + DBL_MIN;
    for (size_t v = s->q->free; v < variables; v++)
        *trend_of(s, lane, v) = (trend){.score = (bw_magnitude(c->slopes[v]) * c->radii[v] / 4 +
                                                  bw_width(c->rest) * c->forms.blame[v] / blame) /
                                                     error +
                                                 0.1 * relative_width(s, lane, v)};
    s->worth_splitting |= (bw_lanes)(4 * linear + bw_width(c->rest) > tolerance / 2) << lane;
}

/* Inequalities and choices beside the equations are cut to first order, but more coarsely. */
static void survey_with_equations(survey *s, const bw_binding *binding)
{
    bw_combiner *combiner = &s->workspace->tools[s->q->index].combiner;
    BW_EACH_LANE (lane, s->lanes) {
        const bw_combining result =
            combiner->centre && !bw_is_interrupted(s->p, s->q->plan.walk.order.count * s->q->bound)
                ? bw_combine_equations(combiner, s->slices[lane])
                : BW_NOT_COMBINED;
        if (result == BW_COMBINATION_REFUTES)
            s->lanes &= ~bw_lane((int)lane);
        else if (result == BW_COMBINED)
            score_by_combination(s, lane, combiner);
        else
            score_by_width(s, &s->body->choice_variables[BW_TRUNK], lane,
                           s->searches[lane]->size / 2);
    }
    s->lanes = bw_snap_all(s->p, s->slices, s->lanes);
    for (const uint32_t *c = binding->live.at; c < bw_past_live(binding); c++)
        if (s->body->derivatives.places[*c].jacobian != &s->body->derivatives.equations)
            BW_EACH_LANE (lane, bw_subformula_alive(s->body, bw_subformula_of_comparison(*c),
                                                    s->slices, s->lanes & ~s->worth_splitting))
                score_by_width(s, &s->body->conditions[*c].tape.variables, lane,
                               sqrt(s->searches[lane]->size) / 2);
}

static bool can_split(const survey *s, const bw_box *slice, size_t v)
{
    const bw_discrete *d = s->body->discrete_of[v];
    return d ? bw_values_left(&s->body->shape, d, slice) > 1
             : nextafter(bw_lo(slice->x[v]), INFINITY) < slice->x[v].hi;
}

static bw_stage decide(const survey *s, size_t lane, bool may_drop)
{
    bw_box *slice = s->slices[lane];
    bw_stage stage = BW_STAGE_UNDECIDED;
    double best = 0;
    for (uint32_t v = (uint32_t)s->q->free; v < s->body->shape.variables; v++) {
        const trend *t = trend_of(s, lane, v);
        const bw_variable *variable = &s->body->model->variables.at[v];
        const bool is_upper = t->better[1] > t->better[0];
        const double face = is_upper ? slice->x[v].hi : bw_lo(slice->x[v]),
                     end = is_upper ? variable->domain.hi : bw_lo(variable->domain);
        if (may_drop && t->better[is_upper] > 1 && face != end && !bw_is_discrete(variable))
            return BW_STAGE_EMPTY;
        if (t->better[is_upper] > 0 && !bw_is_point(slice->x[v]) && !variable->value_count &&
            fabs(face) < BW_LARGEST_INTEGER) {
            slice->x[v] = bw_point(face);
            stage = BW_STAGE_FRESH;
        } else if (t->score > best && can_split(s, slice, v)) {
            best = t->score;
            slice->split = v;
        }
    }
    return stage == BW_STAGE_UNDECIDED && best > 0 && s->worth_splitting >> lane & 1 ? BW_STAGE_OPEN
                                                                                     : stage;
}

bw_lanes bw_survey_slices(bw_quantifier_workspace *w, const bw_quantified *q, bw_box *const *slices,
                          bw_box_search *const *searches, bw_lanes lanes)
{
    bw_propagator *p = &w->bodies[q->body];
    survey s = {w, q, p->problem, p, slices, searches, (trend *)w->numbers, lanes, 0};
    BW_EACH_LANE (lane, lanes)
        for (size_t v = q->free; v < s.body->shape.variables; v++)
            *trend_of(&s, lane, v) = (trend){0, {2, 2}};
    const bool may_drop = seeks_best_value(&s);
    const bw_binding *binding = bw_enter_binding(p, slices, lanes);
    bw_box *const *boxes = may_drop ? bw_borrow_boxes(p, BW_BATCH) : slices;
    if (may_drop)
        widen(&s, boxes);
    if (q->has_equations)
        survey_with_equations(&s, binding);
    for (const uint32_t *c = binding->live.at; !q->has_equations && c < bw_past_live(binding); c++)
        survey_comparison(
            &s, *c, boxes,
            bw_subformula_alive(s.body, bw_subformula_of_comparison(*c), slices, lanes));
    bw_leave_frame(p);
    BW_EACH_LANE (lane, lanes) {
        /* A slice that holds throughout has had no slope evaluated. */
        const bool has_slopes = !bw_box_is_settled(&s.body->shape, slices[lane]);
        slices[lane]->stage =
            s.lanes >> lane & 1 ? decide(&s, lane, may_drop && has_slopes) : BW_STAGE_EMPTY;
        lanes ^= (bw_lanes)(slices[lane]->stage == BW_STAGE_EMPTY) << lane;
    }
    return lanes;
}
