#include "core/quantifier/witness.h"

#include <stdlib.h>

#include "core/model/quantifier.h"
#include "core/problem/logic.h"

bool bw_witness_finder_init(bw_witness_finder *w, const bw_quantified *q, bw_propagator *body)
{
    const bw_problem *problem = body->problem;
    const size_t equations = bw_model_equation_count(problem->model),
                 columns = q->free + (equations < q->bound ? equations : q->bound);
    *w = (bw_witness_finder){q, body, .hull = bw_allocate(1, problem->shape.bytes),
                             .extents = bw_allocate(2 * columns, sizeof(double))};
    w->certificate.centre = bw_allocate(problem->shape.variables, sizeof(bw_interval));
    w->certificate.radii = bw_allocate(columns, sizeof(double));
    return w->hull && w->extents && w->certificate.centre && w->certificate.radii &&
           BW_RESERVE(w->certificate.equations, columns + 1) &&
           bw_affine_forms_init(&w->forms, &q->plan, body, columns) &&
           bw_workspace_init(&w->workspace, problem) &&
           bw_local_init(&w->local, problem, &w->workspace) &&
           bw_follower_init(&w->follower, problem, q->free);
}

void bw_witness_finder_free(bw_witness_finder *w)
{
    bw_affine_forms_free(&w->forms);
    bw_workspace_free(&w->workspace);
    bw_local_free(&w->local);
    bw_follower_free(&w->follower);
    void *arrays[] = {w->hull, w->extents, w->certificate.centre, w->certificate.radii,
                      w->certificate.equations.at};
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

/* The free variables keep to their box. Returns false if a bound one may leave its domain. */
static bool find_forms(bw_witness_finder *w, const bw_interval *free)
{
    const bw_model *model = w->body->problem->model;
    const size_t columns = w->forms.columns, given = w->q->free;
    for (size_t v = 0; v < model->variables.count; v++) {
        bw_affine_form *form = &w->forms.variables[v];
        for (size_t a = 0; a < columns; a++)
            form->coefficients[a] = v >= given
                                        ? w->certificate.directions[(v - given) * columns + a]
                                    : v == a ? w->certificate.radii[v]
                                             : 0;
        form->rest = w->certificate.centre[v];
        bw_finish_form(&w->forms, form, v < given ? free[v] : bw_entire());
        w->hull->x[v] = form->range;
        if (bw_is_empty(form->range) ||
            (v >= given && form->spread > 0 &&
             !bw_is_subset(form->range, model->variables.at[v].inner_domain)))
            return false;
    }
    bw_find_forms(&w->forms);
    return true;
}

/* Bounds |F - z| for equation k. */
static double error_of(const bw_witness_finder *w, size_t k)
{
    const bw_problem *body = w->body->problem;
    const uint32_t c = w->certificate.equations.at[k];
    const bw_affine_form *form = bw_form_of(&w->forms, body->model->comparisons.at[c].expression);
    if (bw_is_empty(form->range))
        return INFINITY;
    double error = bw_magnitude(bw_sub(form->rest, body->conditions[c].target.possible));
    for (size_t a = 0; a < w->forms.columns; a++)
        error +=
            w->extents[a] * bw_radius_about(bw_point(form->coefficients[a]), a == w->q->free + k);
    return error;
}

/* The radii grow until they hold the errors that they cause. */
static bool encloses_roots(bw_witness_finder *w, const bw_interval *free)
{
    enum { MOST_ROUNDS = 7 };
    const size_t count = w->certificate.equations.count;
    double *radii = w->extents + w->q->free, *errors = radii + count;
    for (size_t k = 0; k < count; k++)
        radii[k] = 1e-150;
    for (int round = 0; round < MOST_ROUNDS && find_forms(w, free); round++) {
        bool fits = true;
        double largest_radius = 0, largest_error = 0;
        for (size_t k = 0; k < count; k++) {
            errors[k] = error_of(w, k);
            fits &= errors[k] <= 0.999 * radii[k];
            largest_radius = bw_max(radii[k], largest_radius);
            largest_error = bw_max(errors[k], largest_error);
        }
        if (fits || !(largest_error < (round ? 2 * largest_radius : 1e50)))
            return fits;
        for (size_t k = 0; k < count; k++)
            radii[k] = bw_max((round ? 1.25 : 1.6) * errors[k] + 1e-100, radii[k]);
    }
    return false;
}

/* Given that the equations hold, at some point of the image. */
static bool holds_at_root(const bw_witness_finder *w)
{
    const bw_problem *body = w->body->problem;
    bw_box *hull = w->hull;
    bw_box_forget(&body->shape, hull);
    for (size_t k = 0; k < w->certificate.equations.count; k++)
        if (bw_box_is_live(&body->shape, hull, w->certificate.equations.at[k]))
            bw_problem_settle(body, w->certificate.equations.at[k], &hull, 1);
    for (size_t c = 0; c < body->shape.comparisons; c++) {
        const bw_interval range =
            bw_form_of(&w->forms, body->model->comparisons.at[c].expression)->range;
        if (bw_box_is_live(&body->shape, hull, c) && !bw_is_empty(range) &&
            bw_is_subset(range, body->conditions[c].target.certain))
            bw_problem_settle(body, c, &hull, 1);
    }
    return bw_box_is_settled(&body->shape, hull) ||
           (bw_evaluate_only(w->body, &hull, 1) && bw_box_is_settled(&body->shape, hull));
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
    w->forms.columns = w->q->free + certificate->equations.count;
    w->forms.extents = w->extents;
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
    bw_box *box = w->hull;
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
