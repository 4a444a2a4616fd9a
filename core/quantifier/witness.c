/* With D the matrix of the map, a comparison's expression f is, at the image of w,
 *
 *     f(centre) + (f'(centre) D) w + w (D' H D) w / 2
 *
 * for some Hessian H over the hull of the image. Forming D' H D first keeps what the directions
 * cancel, which near the edge of a projection is nearly all. Where f has no Hessian, its slopes
 * over the hull take the place of f'(centre). */
#include "core/quantifier/witness.h"

#include <stdlib.h>

#include "core/model/quantifier.h"
#include "core/problem/logic.h"

/* With more columns, forming D' H D costs more than it gains. */
enum { MOST_CURVED_COLUMNS = 32 };
enum { CENTRE, HULL, BOXES };

static size_t most_columns(const bw_quantified *q, const bw_problem *body)
{
    const size_t equations = bw_model_equation_count(body->model);
    return q->free + (equations < q->bound ? equations : q->bound);
}

bool bw_witness_finder_init(bw_witness_finder *w, const bw_quantified *q, bw_propagator *body)
{
    const bw_problem *problem = body->problem;
    const size_t variables = problem->shape.variables, columns = most_columns(q, problem);
    *w = (bw_witness_finder){q, body, .boxes = bw_boxes_create(&problem->shape, BOXES)};
    w->extents = bw_allocate(3 * columns + variables, sizeof(double));
    /* For each equation, and then for one inequality: its value at the centre, and f' D. */
    w->expansions =
        bw_allocate_lazily((columns - q->free + 1) * (columns + 1), sizeof(bw_interval));
    w->curved = bw_allocate_lazily(variables * MOST_CURVED_COLUMNS, sizeof(bw_interval)); /* H D */
    w->row = bw_allocate(columns + 1, sizeof(bw_interval));
    if (!w->boxes || !w->extents || !w->expansions || !w->curved || !w->row)
        return false;
    w->reaches = w->extents + 2 * columns;
    w->certificate = (bw_certificate){w->boxes[CENTRE]->x, .radii = w->reaches + variables};
    return BW_RESERVE(w->certificate.equations, columns + 1) &&
           bw_workspace_init(&w->workspace, problem) &&
           bw_local_init(&w->local, problem, &w->workspace) &&
           bw_follower_init(&w->follower, problem, q->free);
}

void bw_witness_finder_free(bw_witness_finder *w)
{
    bw_workspace_free(&w->workspace);
    bw_local_free(&w->local);
    bw_follower_free(&w->follower);
    void *arrays[] = {w->boxes,  w->extents, w->expansions,
                      w->curved, w->row,     w->certificate.equations.at};
    for (size_t i = 0; i < BW_COUNT(arrays); i++)
        free(arrays[i]);
}

bw_interval bw_value_near(const bw_problem *body, size_t v, double x)
{
    const bw_discrete *d = body->discrete_of[v];
    if (!d || !d->members)
        return bw_member_near(&body->model->variables.at[v], x);
    const int64_t above = bw_places_in(d, bw_between(x, INFINITY)).first;
    return d->members[above < d->count ? above : d->count - 1];
}

static size_t columns_of(const bw_witness_finder *w)
{
    return w->q->free + w->certificate.equations.count;
}

static double direction(const bw_witness_finder *w, size_t v, size_t column)
{
    if (v < w->q->free)
        return v == column ? w->certificate.radii[v] : 0;
    return w->certificate.directions[(v - w->q->free) * columns_of(w) + column];
}

/* NULL unless the tape is defined and continuous on the box. */
static const bw_interval *evaluate(const bw_witness_finder *w, const bw_tape *tape, int box)
{
    bw_propagator *p = w->body;
    return p->problem->kernel->evaluate(&p->scratch, tape, w->boxes + box, 1, p->outputs).rough
               ? NULL
               : p->outputs;
}

/* Fills `expansion` with the value at the centre, and then f' D for slopes over this box. */
static bool expand(const bw_witness_finder *w, bw_row_place place, int box, bw_interval *expansion)
{
    const bw_interval *outputs = evaluate(w, &place.jacobian->slopes, box);
    const size_t columns = columns_of(w);
    if (!outputs)
        return false;
    expansion[0] = outputs[place.row];
    memset(expansion + 1, 0, columns * sizeof *expansion);
    BW_EACH_SLOPE (entry, place.jacobian, place.row) {
        const bw_interval slope = bw_slope(entry, outputs);
        if (!bw_is_bounded(slope) && w->reaches[entry->variable] > 0)
            return false;
        for (size_t a = 0; a < columns && w->reaches[entry->variable] > 0; a++)
            expansion[1 + a] =
                bw_add(expansion[1 + a], bw_scale(direction(w, entry->variable, a), slope));
    }
    if (box != CENTRE && (outputs = evaluate(w, &place.jacobian->values, CENTRE)))
        expansion[0] = outputs[place.row];
    return outputs != NULL;
}

/* That of a band is of another expression. */
static const bw_hessian *hessian_of(const bw_problem *body, size_t c)
{
    return body->hessians[c].gradient.rows && !bw_is_band(body, c) ? &body->hessians[c] : NULL;
}

/* What the term h a b adds to the quadratic form, for |a b| up to `size`; a square is halved. */
static bw_interval quadratic_term(bw_interval h, double size, bool is_square)
{
    if (is_square)
        return (bw_interval){0.5 * size * bw_max(h.neg_lo, 0), 0.5 * size * bw_max(h.hi, 0)};
    return (bw_interval){size * bw_magnitude(h), size * bw_magnitude(h)};
}

static bw_interval remainder_along_map(const bw_witness_finder *w, const bw_hessian *hessian,
                                       const bw_interval *curvatures)
{
    const size_t columns = columns_of(w);
    const bw_indices *read = &hessian->tape.variables;
    for (const uint32_t *v = read->at; v < BW_PAST(*read); v++)
        memset(w->curved + *v * columns, 0, columns * sizeof *w->curved);
    for (size_t k = 0; k < 2 * hessian->pairs.count; k++) {
        const bw_variable_pair pair = hessian->pairs.at[k / 2];
        const size_t v = k % 2 ? pair.first : pair.second, other = k % 2 ? pair.second : pair.first;
        for (size_t b = 0; b < columns && (k % 2 || v != other); b++)
            w->curved[v * columns + b] = bw_add(
                w->curved[v * columns + b], bw_scale(direction(w, other, b), curvatures[k / 2]));
    }
    bw_interval sum = bw_point(0);
    for (size_t a = 0; a < columns; a++) {
        memset(w->row, 0, (a + 1) * sizeof *w->row);
        for (const uint32_t *v = read->at; v < BW_PAST(*read); v++) {
            const double factor = direction(w, *v, a);
            for (size_t b = 0; b <= a && factor != 0; b++)
                w->row[b] = bw_add(w->row[b], bw_scale(factor, w->curved[*v * columns + b]));
        }
        for (size_t b = 0; b <= a; b++)
            sum = bw_add(sum, quadratic_term(w->row[b], w->extents[a] * w->extents[b], a == b));
    }
    return sum;
}

/* Bounds on the entries keep the products finite, and so free of NaNs. */
static bool find_remainder(const bw_witness_finder *w, const bw_hessian *hessian, bw_interval *sum)
{
    const bw_interval *curvatures = evaluate(w, &hessian->tape, HULL);
    *sum = bw_point(0);
    for (size_t k = 0; curvatures && k < hessian->pairs.count; k++) {
        const bw_variable_pair pair = hessian->pairs.at[k];
        if (!(bw_magnitude(curvatures[k]) < 1e100))
            return false;
        *sum = bw_add(*sum, quadratic_term(curvatures[k],
                                           w->reaches[pair.first] * w->reaches[pair.second],
                                           pair.first == pair.second));
    }
    if (curvatures && hessian->pairs.count && columns_of(w) <= MOST_CURVED_COLUMNS)
        *sum = bw_meet(*sum, remainder_along_map(w, hessian, curvatures));
    return curvatures != NULL;
}

static bw_interval *expansion_at(const bw_witness_finder *w, size_t index)
{
    return w->expansions + index * (columns_of(w) + 1);
}

/* Keeps the expansion at the centre, which no change of the radii affects. */
static void prepare(const bw_witness_finder *w, size_t c, size_t index)
{
    const bw_hessian *hessian = hessian_of(w->body->problem, c);
    if (!hessian ||
        !expand(w, (bw_row_place){&hessian->gradient, 0}, CENTRE, expansion_at(w, index)))
        expansion_at(w, index)[0] = bw_empty();
}

/* The comparison's expression over the image; for the equation at `index`, less its z. */
static bw_interval enclose(const bw_witness_finder *w, size_t c, size_t index)
{
    const bw_problem *body = w->body->problem;
    const bw_interval *expansion = expansion_at(w, index);
    bw_interval sum;
    if (bw_is_empty(expansion[0]) || !find_remainder(w, hessian_of(body, c), &sum)) {
        if (!expand(w, body->derivatives.places[c], HULL, w->row))
            return bw_entire();
        expansion = w->row;
        sum = bw_point(0);
    }
    for (size_t a = 0; a < columns_of(w); a++) {
        const bw_interval slope = bw_sub(expansion[1 + a], bw_point(a == w->q->free + index));
        const double size = bw_magnitude(slope) * w->extents[a];
        sum = bw_add(sum, isnan(slope.neg_lo + slope.hi) ? bw_entire() : (bw_interval){size, size});
    }
    sum = bw_add(sum, expansion[0]);
    return bw_is_empty(sum) ? bw_entire() : sum;
}

/* The free variables keep to their box, and so does the segment to each point from the centre.
 * Returns false if a bound variable may leave its domain. */
static bool find_hull(bw_witness_finder *w, const bw_interval *free)
{
    const bw_model *model = w->body->problem->model;
    for (size_t v = 0; v < model->variables.count; v++) {
        double reach = 0, size = 0;
        for (size_t a = 0; a < columns_of(w); a++) {
            reach += fabs(direction(w, v, a)) * w->extents[a];
            size += fabs(direction(w, v, a));
        }
        w->reaches[v] = reach;
        bw_interval *x = &w->boxes[HULL]->x[v];
        *x = v < w->q->free ? free[v]
                            : bw_add(w->certificate.centre[v], (bw_interval){reach, reach});
        if (!(size < 1e50 && reach < 1e50) ||
            (v >= w->q->free && size > 0 && !bw_is_subset(*x, model->variables.at[v].inner_domain)))
            return false;
    }
    return true;
}

/* The radii grow until they hold what they cause, with a margin for an independent proof. */
static bool encloses_roots(bw_witness_finder *w, const bw_interval *free)
{
    enum { MOST_ROUNDS = 7 };
    const bw_problem *body = w->body->problem;
    const bw_indices *equations = &w->certificate.equations;
    double *radii = w->extents + w->q->free, *next = w->extents + columns_of(w);
    for (size_t k = 0; k < equations->count; k++)
        radii[k] = 1e-200;
    for (int round = 0; round < MOST_ROUNDS && find_hull(w, free); round++) {
        double worst = 0;
        for (size_t k = 0; k < equations->count; k++) {
            const uint32_t c = equations->at[k];
            if (round == 0)
                prepare(w, c, k);
            next[k] = bw_magnitude(bw_sub(enclose(w, c, k), body->conditions[c].target.possible));
            worst = bw_max(next[k] / radii[k], worst);
        }
        if (worst <= 0.999)
            return true;
        double largest = 0, largest_next = 0;
        for (size_t k = 0; k < equations->count; k++) {
            largest = bw_max(radii[k], largest);
            largest_next = bw_max(next[k], largest_next);
            radii[k] = bw_max((round ? 1.25 : 1.6) * next[k] + 1e-100, radii[k]);
        }
        if (round > 0 && largest_next > 2 * largest)
            return false;
    }
    return false;
}

static void take_as_true(const bw_problem *body, bw_box *box, size_t c)
{
    if (bw_box_is_live(&body->shape, box, c))
        bw_problem_settle(body, c, &box, 1);
}

/* Given that the equations hold, at some point of the image. */
static bool holds_at_root(const bw_witness_finder *w)
{
    const bw_problem *body = w->body->problem;
    const size_t spare = w->certificate.equations.count;
    bw_box **hull = bw_borrow_boxes(w->body, 1);
    bw_box_copy(&body->shape, *hull, w->boxes[HULL]);
    bw_box_forget(&body->shape, *hull);
    for (size_t k = 0; k < spare; k++)
        take_as_true(body, *hull, w->certificate.equations.at[k]);
    const bool may_hold = bw_evaluate_only(w->body, hull, 1);
    for (size_t i = 0; may_hold && i < 2 * w->local.comparisons.count; i++) {
        const size_t first = w->local.comparisons.at[i / 2], c = first + i % 2;
        if ((c > first && !body->conditions[first].opens_range) ||
            !bw_box_is_live(&body->shape, *hull, c))
            continue;
        prepare(w, c, spare);
        if (!bw_is_subset(enclose(w, c, spare), body->conditions[c].target.certain))
            break;
        take_as_true(body, *hull, c);
    }
    const bool holds = may_hold && bw_box_is_settled(&body->shape, *hull);
    bw_return_boxes(w->body, hull);
    return holds;
}

static bool prove(bw_witness_finder *w, const bw_interval *free)
{
    const bw_local *l = &w->local;
    bw_certificate *certificate = &w->certificate;
    certificate->moves = true;
    certificate->directions = w->follower.directions;
    certificate->equations.count = w->follower.equations.count;
    for (size_t k = 0; k < certificate->equations.count; k++)
        certificate->equations.at[k] = l->comparisons.at[w->follower.equations.at[k]];
    for (size_t v = 0; v < l->problem->shape.variables; v++) {
        certificate->centre[v] = v < w->q->free ? bw_point(l->x[v])
                                 : l->problem->discrete_of[v]
                                     ? bw_value_near(l->problem, v, bw_lo(l->at->x[v]))
                                     : bw_value_near(l->problem, v, l->x[v]);
        if (bw_is_empty(certificate->centre[v]))
            return false;
    }
    for (size_t j = 0; j < w->q->free; j++) {
        certificate->radii[j] = l->scales[j];
        w->extents[j] = 1;
    }
    if (!encloses_roots(w, free) || !holds_at_root(w))
        return false;
    memcpy(certificate->radii + w->q->free, w->extents + w->q->free,
           certificate->equations.count * sizeof(double));
    return true;
}

/* Discrete values and alternatives are picked for the centre alone. */
static bool begin(bw_witness_finder *w, const bw_interval *free, const double *start, uint64_t seed)
{
    bw_local *l = &w->local;
    const bw_problem *body = l->problem;
    bw_box *box = w->boxes[HULL];
    bw_initial_box(body, box);
    for (size_t v = 0; v < body->shape.variables; v++) {
        if (v < w->q->free && !bw_is_bounded(free[v]))
            return false;
        l->best[v] = v < w->q->free ? bw_middle(free[v]) : start[v - w->q->free];
        if (v < w->q->free)
            box->x[v] = body->discrete_of[v] ? free[v] : bw_point(l->best[v]);
    }
    l->choice_seed = seed;
    if ((body->is_mixed && !bw_hc4(w->body, &box, 1)) || !bw_local_start(l, w->body, box, l->best))
        return false;
    for (size_t v = 0; v < w->q->free; v++) {
        l->x[v] = bw_middle(l->at->x[v]);
        l->scales[v] = bw_radius_about(free[v], l->x[v]);
    }
    for (size_t v = w->q->free; v < body->shape.variables; v++) {
        const bw_interval room = l->room[v] = body->model->variables.at[v].inner_domain;
        const bool moves = !body->discrete_of[v] && bw_width(room) > 0;
        l->x[v] = moves ? bw_min(bw_max(l->x[v], bw_lo(room)), room.hi) : l->x[v];
        l->scales[v] = moves ? bw_min(bw_width(room), 1e3 * (1 + fabs(l->x[v]))) : 0;
    }
    return true;
}

bw_witness_outcome bw_find_moving_witness(bw_witness_finder *w, const bw_interval *free,
                                          const double *start, uint64_t seed, bool proves)
{
    if (!begin(w, free, start, seed) ||
        !bw_find_interior_solution(&w->follower, &w->local, w->body))
        return BW_NO_WITNESS;
    return proves && prove(w, free) ? BW_WITNESS_THROUGHOUT : BW_WITNESS_AT_CENTRE;
}
