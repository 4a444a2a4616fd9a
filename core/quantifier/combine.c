#include "core/quantifier/combine.h"

#include <stdlib.h>

#include "core/linalg/cholesky.h"

bool bw_combiner_init(bw_combiner *c, const bw_expansion_plan *plan, bw_propagator *body)
{
    const size_t n = body->problem->shape.variables, m = body->problem->derivatives.equations.rows;
    *c = (bw_combiner){.centre = bw_allocate_lazily(3 * n + m * (m + 1), sizeof(double)),
                       .slopes = bw_allocate(n, sizeof(bw_interval))};
    if (!c->centre || !c->slopes || !bw_affine_forms_init(&c->forms, plan, body, n))
        return false;
    c->forms.columns = n;
    c->forms.extents = c->radii = c->centre + n;
    c->forms.blame = c->radii + n;
    c->weights = c->forms.blame + n;
    c->gram = c->weights + m;
    for (size_t v = 0; v < n; v++)
        c->forms.variables[v].coefficients[v] = 1;
    return true;
}

void bw_combiner_free(bw_combiner *c)
{
    bw_affine_forms_free(&c->forms);
    free(c->centre);
    free(c->slopes);
}

static const bw_jacobian *equations_of(const bw_combiner *c)
{
    return &c->forms.body->problem->derivatives.equations;
}

static const bw_affine_form *form_of(const bw_combiner *c, size_t row)
{
    const bw_model *model = c->forms.body->problem->model;
    return bw_form_of(&c->forms,
                      model->comparisons.at[equations_of(c)->comparisons[row]].expression);
}

static bw_interval residual_of(const bw_combiner *c, size_t row)
{
    return bw_sub(form_of(c, row)->rest, equations_of(c)->bounds[row]);
}

static bool find_forms(bw_combiner *c, const bw_box *slice)
{
    for (size_t v = 0; v < c->forms.columns; v++) {
        if (!(bw_magnitude(slice->x[v]) < 1e50))
            return false;
        c->centre[v] = bw_middle(slice->x[v]);
        c->radii[v] = bw_radius_about(slice->x[v], c->centre[v]);
        c->forms.blame[v] = 0;
        bw_affine_form *form = &c->forms.variables[v];
        *form =
            (bw_affine_form){form->coefficients, bw_point(c->centre[v]), c->radii[v], slice->x[v]};
    }
    bw_find_forms(&c->forms);
    return true;
}

/* With J the slopes times the radii, and E what the rows leave uncertain, the weights are
 * (J J' + E^2)^-1 times the residuals. */
static bool find_weights(const bw_combiner *c)
{
    const bw_jacobian *equations = equations_of(c);
    const size_t m = equations->rows;
    for (size_t k = 0; k < m; k++) {
        const double *own = form_of(c, k)->coefficients;
        if (bw_is_empty(form_of(c, k)->range) || !(bw_magnitude(residual_of(c, k)) < 1e100))
            return false;
        for (size_t j = 0; j <= k; j++) {
            const double *other = form_of(c, j)->coefficients;
            double sum =
                j == k ? 0.05 * bw_width(residual_of(c, k)) * bw_width(residual_of(c, k)) : 0;
            BW_EACH_SLOPE (entry, equations, k) {
                const size_t v = entry->variable;
                sum += own[v] * other[v] * c->radii[v] * c->radii[v];
            }
            c->gram[k * m + j] = sum;
        }
        c->weights[k] = bw_middle(residual_of(c, k));
    }
    bw_cholesky_factor(c->gram, m);
    bw_cholesky_solve(c->gram, m, c->weights);
    double largest = DBL_MIN;
    for (size_t k = 0; k < m; k++)
        largest = isnan(c->weights[k]) ? INFINITY : bw_max(fabs(c->weights[k]), largest);
    for (size_t k = 0; k < m; k++)
        c->weights[k] = largest > DBL_MIN ? c->weights[k] / largest : 1;
    return largest < INFINITY;
}

static double reach_of(const bw_combiner *c, size_t v)
{
    return bw_magnitude(c->slopes[v]) * c->radii[v];
}

/* Each term lies in minus the sum of the others. The sum bounds the total of the terms' bounds, so
 * taking one back out bounds the others. */
bw_combining bw_combine_equations(bw_combiner *c, bw_box *slice)
{
    const bw_jacobian *equations = equations_of(c);
    const size_t n = c->forms.columns;
    if (!find_forms(c, slice) || !find_weights(c))
        return BW_NOT_COMBINED;
    c->rest = bw_point(0);
    memset(c->slopes, 0, n * sizeof *c->slopes);
    for (size_t k = 0; k < equations->rows; k++) {
        const double *coefficients = form_of(c, k)->coefficients;
        c->rest = bw_add(c->rest, bw_scale(c->weights[k], residual_of(c, k)));
        for (size_t v = 0; v < n; v++)
            c->slopes[v] = bw_add(c->slopes[v], bw_scale(c->weights[k], bw_point(coefficients[v])));
    }
    bw_interval sum = c->rest;
    for (size_t v = 0; v < n; v++)
        sum = bw_add(sum, (bw_interval){reach_of(c, v), reach_of(c, v)});
    if (!bw_has_zero(sum))
        return BW_COMBINATION_REFUTES;
    for (size_t v = 0; v < n; v++) {
        const double reach = reach_of(c, v);
        if (bw_has_zero(c->slopes[v]) || bw_min(sum.neg_lo, sum.hi) >= 2 * reach)
            continue;
        const bw_interval others = {sum.neg_lo - reach, sum.hi - reach};
        slice->x[v] =
            bw_meet(slice->x[v], bw_sub(bw_point(c->centre[v]), bw_divide(others, c->slopes[v])));
        if (bw_is_empty(slice->x[v]))
            return BW_COMBINATION_REFUTES;
    }
    return BW_COMBINED;
}
