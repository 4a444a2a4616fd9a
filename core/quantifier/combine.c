#include "core/quantifier/combine.h"

#include "core/linalg/cholesky.h"

static double radius_of(const bw_combination *c, const bw_box *slice, size_t v)
{
    return bw_radius_about(slice->x[v], c->centre->x[v].hi);
}

static bw_interval residual_of(const bw_combination *c, size_t row)
{
    return bw_sub(c->values[row], c->body->derivatives.equations.bounds[row]);
}

/* With J the slopes times the radii, and E what each row's slopes leave uncertain, the weights are
 * (J J' + E^2)^-1 times the residuals. Returns NULL if anything is huge. */
static const double *find_weights(const bw_combination *c, const bw_box *slice)
{
    const bw_jacobian *equations = &c->body->derivatives.equations;
    const size_t m = equations->rows;
    double *gram = c->numbers, *weights = gram + m * m, *dense = weights + m;
    memset(dense, 0, c->body->shape.variables * sizeof *dense);
    for (size_t k = 0; k < m; k++) {
        double error = bw_width(residual_of(c, k)), size = bw_magnitude(residual_of(c, k));
        BW_EACH_SLOPE (entry, equations, k) {
            const bw_interval slope = bw_slope(entry, c->slopes);
            const double radius = radius_of(c, slice, entry->variable);
            error += 0.5 * bw_width(slope) * radius;
            size += bw_magnitude(slope) * (1 + radius);
            dense[entry->variable] = bw_middle(slope) * radius * radius;
        }
        if (!(size < 1e100))
            return NULL;
        for (size_t j = 0; j <= k; j++) {
            gram[k * m + j] = j == k ? 0.05 * error * error : 0;
            BW_EACH_SLOPE (entry, equations, j)
                gram[k * m + j] += dense[entry->variable] * bw_middle(bw_slope(entry, c->slopes));
        }
        BW_EACH_SLOPE (entry, equations, k)
            dense[entry->variable] = 0;
        weights[k] = bw_middle(residual_of(c, k));
    }
    bw_cholesky_factor(gram, m);
    bw_cholesky_solve(gram, m, weights);
    double largest = DBL_MIN;
    for (size_t k = 0; k < m; k++)
        largest = isnan(weights[k]) ? INFINITY : bw_max(fabs(weights[k]), largest);
    for (size_t k = 0; k < m; k++)
        weights[k] = largest > DBL_MIN ? weights[k] / largest : 1;
    return largest < INFINITY ? weights : NULL;
}

static bw_interval term_of(const bw_combination *c, const bw_box *slice, size_t v)
{
    return bw_mul(c->combined[v], bw_sub(slice->x[v], c->centre->x[v]));
}

/* Each term lies in minus the sum of the others. The sum bounds the total of the terms' bounds, so
 * taking one back out bounds the others. */
bw_combining bw_combine_equations(const bw_combination *c, bw_box *slice)
{
    const bw_jacobian *equations = &c->body->derivatives.equations;
    const size_t variables = c->body->shape.variables;
    const double *weights = find_weights(c, slice);
    if (!weights)
        return BW_NOT_COMBINED;
    bw_interval sum = bw_point(0);
    memset(c->combined, 0, variables * sizeof *c->combined);
    for (size_t k = 0; k < equations->rows; k++) {
        sum = bw_add(sum, bw_scale(weights[k], residual_of(c, k)));
        BW_EACH_SLOPE (entry, equations, k)
            c->combined[entry->variable] = bw_add(c->combined[entry->variable],
                                                  bw_scale(weights[k], bw_slope(entry, c->slopes)));
    }
    for (size_t v = 0; v < variables; v++)
        sum = bw_add(sum, term_of(c, slice, v));
    if (!bw_is_bounded(sum))
        return BW_NOT_COMBINED;
    if (!bw_has_zero(sum))
        return BW_COMBINATION_REFUTES;
    for (size_t v = 0; v < variables; v++) {
        if (bw_has_zero(c->combined[v]))
            continue;
        const bw_interval term = term_of(c, slice, v),
                          others = {sum.neg_lo - term.neg_lo, sum.hi - term.hi};
        slice->x[v] =
            bw_meet(slice->x[v], bw_sub(c->centre->x[v], bw_divide(others, c->combined[v])));
        if (bw_is_empty(slice->x[v]))
            return BW_COMBINATION_REFUTES;
    }
    return BW_COMBINED;
}
