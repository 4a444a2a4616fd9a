#include "core/relax/relax.h"

#include <stdlib.h>

enum { AT_LO, AT_MIDDLE, AT_HI, WHOLE, PROBES };

bool bw_relaxation_init(bw_relaxation *r, const bw_problem *problem)
{
    const bw_lifting *lifting = &problem->derivatives.lifting;
    const bw_shape probe = bw_shape_of(lifting->curve_count, 0);
    r->lines = bw_allocate(lifting->terms.count, sizeof *r->lines);
    r->weights = bw_allocate(lifting->terms.count, sizeof *r->weights);
    r->ranges = bw_allocate(lifting->ranges.outputs.count, sizeof *r->ranges);
    r->curves = bw_allocate(PROBES * lifting->curves.outputs.count, sizeof *r->curves);
    r->origins = bw_allocate(lifting->rows.count, sizeof *r->origins);
    r->probes = bw_batch_create(&probe);
    return bw_simplex_init(&r->lp, problem->kernel->isa, lifting->rows.count, lifting->columns) &&
           r->lines && r->weights && r->ranges && r->curves && r->origins && r->probes;
}

void bw_relaxation_free(bw_relaxation *r)
{
    bw_simplex_free(&r->lp);
    free(r->lines);
    free(r->weights);
    free(r->ranges);
    free(r->curves);
    free(r->origins);
    free(r->probes);
}

static bw_line line_with(double first, double second, bw_interval error)
{
    if (!(bw_width(error) >= 0 && bw_is_bounded(error)))
        return (bw_line){{0, 0}, 0, INFINITY};
    const double middle = bw_middle(error);
    return (bw_line){{first, second}, middle, bw_radius_about(error, middle)};
}

/* With u = m + d and v = n + e, u v = n u + m v - m n + d e. */
static bw_line line_of_product(bw_interval u, bw_interval v)
{
    if (!(bw_width(u) >= 0 && bw_width(v) >= 0 && bw_is_bounded(u) && bw_is_bounded(v)))
        return line_with(0, 0, bw_entire());
    const double m = bw_middle(u), n = bw_middle(v),
                 cross = bw_radius_about(u, m) * bw_radius_about(v, n);
    return line_with(n, m, bw_add(bw_scale(-m, bw_point(n)), (bw_interval){cross, cross}));
}

/* Encloses g(u) = f(u) - slope * u in two ways, for the slope of the chord. Between two of the
 * three points, a distance h apart, g is off their chord by -f''/2 * [0, h^2/4]; and around the
 * middle, Taylor's formula holds. f[k] is the curve and its derivatives at probe k. */
static bw_line line_of_curve(bw_interval u, const bw_interval *const f[PROBES])
{
    const bw_line flat = line_with(0, 0, f[WHOLE][0]);
    const double points[3] = {bw_lo(u), bw_middle(u), u.hi},
                 h = bw_radius_about(u, points[AT_MIDDLE]);
    const bool is_tiny = h < 1e-6 * bw_magnitude(u);
    const double slope =
        is_tiny ? bw_middle(f[AT_MIDDLE][1]) : (f[AT_HI][0].hi - f[AT_LO][0].hi) / bw_width(u);
    const bw_interval bend = f[WHOLE][2];
    if (!(fabs(slope) < INFINITY && h < 1e100 && bw_width(bend) < INFINITY &&
          bw_width(f[AT_MIDDLE][1]) < INFINITY))
        return flat;
    bw_interval g[3];
    for (int k = 0; k < 3; k++) {
        g[k] = bw_add(f[k][0], bw_scale(-slope, bw_point(points[k])));
        if (!(bw_width(g[k]) < INFINITY))
            return flat;
    }
    const bw_interval by_chords =
        bw_sub(bw_hull(bw_hull(g[0], g[1]), g[2]), bw_mul(bend, (bw_interval){0, h * h / 8}));
    const double drift = bw_magnitude(bw_sub(f[AT_MIDDLE][1], bw_point(slope))) * h;
    const bw_interval by_taylor = bw_add(bw_add(g[AT_MIDDLE], (bw_interval){drift, drift}),
                                         bw_mul(bend, (bw_interval){0, h * h / 2}));
    const bw_interval by_range = bw_add(f[WHOLE][0], bw_scale(-slope, u));
    const bw_line sloped = line_with(slope, 0, bw_meet(bw_meet(by_chords, by_taylor), by_range));
    return sloped.radius < flat.radius ? sloped : flat;
}

/* x ln x has no derivatives at 0, so its line is drawn from NEAR_ZERO on. Below that, neither the
 * curve nor the line, whose slope is under 1000 in size, moves by as much as NEAR_ZERO_ERROR. */
#define NEAR_ZERO 1e-100
#define NEAR_ZERO_ERROR 1e-96

static bw_interval operand_range(const bw_relaxation *r, const bw_term *term)
{
    const bw_interval u = r->ranges[term->operands[0].range];
    return term->is_x_ln_x && !bw_is_empty(u)
               ? bw_between(bw_max(bw_lo(u), NEAR_ZERO), bw_max(u.hi, NEAR_ZERO))
               : u;
}

/* Returns whether every curve is twice differentiable over its operand. */
static bool probe_curves(bw_relaxation *r, bw_propagator *p)
{
    const bw_lifting *lifting = &p->problem->derivatives.lifting;
    for (const bw_term *term = lifting->terms.at; term < BW_PAST(lifting->terms); term++) {
        if (term->kind != BW_TERM_CURVE)
            continue;
        bw_interval u = operand_range(r, term);
        u = bw_is_empty(u) ? bw_entire() : u;
        const bw_interval ends = bw_is_bounded(u) ? u : bw_point(1);
        r->probes[AT_LO]->x[term->curve] = bw_point(bw_lo(ends));
        r->probes[AT_MIDDLE]->x[term->curve] = bw_point(bw_middle(ends));
        r->probes[AT_HI]->x[term->curve] = bw_point(ends.hi);
        r->probes[WHOLE]->x[term->curve] = u;
    }
    return !lifting->curve_count || !p->problem->kernel
                                         ->evaluate(&p->scratch, &lifting->curves, r->probes,
                                                    bw_first_lanes(PROBES), r->curves)
                                         .rough;
}

static void draw_lines(bw_relaxation *r, bw_propagator *p, bw_box *box)
{
    const bw_lifting *lifting = &p->problem->derivatives.lifting;
    if (lifting->ranges.outputs.count)
        p->problem->kernel->evaluate(&p->scratch, &lifting->ranges, &box, 1, r->ranges);
    const bool is_smooth = probe_curves(r, p);
    for (size_t t = 0; t < lifting->terms.count; t++) {
        const bw_term *term = &lifting->terms.at[t];
        const bw_interval u = term->kind == BW_TERM_VARIABLE ? box->x[t] : operand_range(r, term);
        if (term->kind == BW_TERM_PRODUCT) {
            r->lines[t] = line_of_product(u, r->ranges[term->operands[1].range]);
        } else if (term->kind == BW_TERM_CURVE) {
            const bw_interval *f[PROBES];
            for (size_t k = 0; k < PROBES; k++)
                f[k] = r->curves + 3 * (k * lifting->curve_count + term->curve);
            const bool has_line = (is_smooth || !term->is_partial || term->is_x_ln_x) &&
                                  !bw_is_empty(u) && bw_is_bounded(u);
            r->lines[t] = has_line ? line_of_curve(u, f) : line_with(0, 0, f[WHOLE][0]);
            if (term->is_x_ln_x)
                r->lines[t].radius += NEAR_ZERO_ERROR;
        } else {
            r->lines[t] = line_with(0, 0, u);
        }
    }
}

/* Adds weight * form to the weights of its terms, and returns its constant part. */
static bw_interval spread(bw_relaxation *r, const bw_lifting *lifting, const bw_form *form,
                          bw_interval weight)
{
    for (uint32_t i = 0; i < form->count; i++) {
        const bw_summand *summand = &lifting->summands.at[form->first + i];
        r->weights[summand->term] =
            bw_add(r->weights[summand->term], bw_mul(weight, summand->factor));
    }
    return bw_mul(weight, form->constant);
}

/* Writes the row over the columns, each scaled to [-1, 1]. Returns all the rest of its value:
 * the constant, the errors that have no column, and rounding. */
static bw_interval write_row(bw_relaxation *r, const bw_lifting *lifting, const bw_lifted_row *row,
                             double *entries)
{
    bw_interval rest = spread(r, lifting, &row->form, bw_point(1));
    double slack = 0;
    for (uint32_t i = 0; i < row->reached_count; i++) {
        const uint32_t t = lifting->reached.at[row->first_reached + i];
        const bw_term *term = &lifting->terms.at[t];
        const bw_line *line = &r->lines[t];
        const bw_interval weight = r->weights[t], reach = bw_scale(line->radius, weight);
        r->weights[t] = bw_point(0);
        rest = bw_add(rest, bw_scale(line->middle, weight));
        if (term->column != BW_NO_COLUMN)
            entries[term->column] = reach.hi;
        slack += term->column != BW_NO_COLUMN ? bw_width(reach) : bw_magnitude(reach);
        slack += bw_width(weight) < INFINITY && line->radius < INFINITY ? 0 : INFINITY;
        for (int k = 0; k < 2; k++)
            if (line->slopes[k] != 0)
                rest = bw_add(rest, spread(r, lifting, &term->operands[k],
                                           bw_scale(line->slopes[k], weight)));
    }
    return bw_add(rest, (bw_interval){slack, slack});
}

/* Returns false if the row alone refutes the box. A row that says nothing is left out. */
static bool add_row(bw_relaxation *r, const bw_problem *problem, size_t comparison)
{
    bw_simplex *lp = &r->lp;
    const bw_lifting *lifting = &problem->derivatives.lifting;
    double *entries = memset(lp->above, 0, lp->stride * sizeof(double)), size = 0;
    const bw_interval rest = write_row(r, lifting, &lifting->rows.at[comparison], entries);
    for (size_t j = 0; j < lp->columns; j++)
        size += fabs(entries[j]);
    if (!(size < 1e100 && size > 1e-100 && bw_width(rest) < 1e100))
        return true;
    const bw_interval range = bw_meet(
        (bw_interval){size, size}, bw_sub(problem->conditions[comparison].target.possible, rest));
    if (bw_is_empty(range) || bw_min(range.neg_lo, range.hi) >= size)
        return !bw_is_empty(range);
    /* A power of two scales exactly, but for entries that underflow. */
    const double scale = ldexp(1, -ilogb(size));
    double *row = memset(lp->matrix + lp->rows * lp->stride, 0, lp->stride * sizeof(double));
    lp->dense->add_scaled(row, scale, entries, lp->stride);
    r->origins[lp->rows] = (bw_row_origin){comparison, scale};
    lp->ranges[lp->stride + lp->rows++] =
        bw_add(bw_scale(scale, range), (bw_interval){1e-100, 1e-100});
    return true;
}

bool bw_build_relaxation(bw_relaxation *r, bw_propagator *p, bw_box *box)
{
    const bw_problem *problem = p->problem;
    bw_simplex *lp = &r->lp;
    const bw_binding *binding = bw_enter_binding(p, &box, 1);
    draw_lines(r, p, box);
    lp->rows = 0;
    bool is_left = true;
    for (const uint32_t *c = binding->live.at; is_left && c < bw_past_live(binding); c++)
        if (binding->binds[*c] && *c < problem->derivatives.lifting.rows.count)
            is_left = add_row(r, problem, r->last_comparison = *c);
    bw_leave_frame(p);
    if (!is_left)
        return false;
    for (size_t j = 0; j < lp->columns; j++)
        lp->ranges[j] = bw_between(-1, 1);
    bw_simplex_start(lp, problem->shape.variables);
    return true;
}

/* Returns false if nothing is left of the variable. */
static bool adopt_range(const bw_relaxation *r, bw_box *box, size_t v)
{
    box->x[v] = bw_meet(box->x[v], bw_relaxed_range(r, v));
    return !bw_is_empty(box->x[v]);
}

bool bw_contract_by_lp(bw_relaxation *r, bw_propagator *p, bw_box *box)
{
    const size_t variables = p->problem->shape.variables;
    bw_simplex *lp = &r->lp;
    if (!bw_build_relaxation(r, p, box))
        return false;
    for (size_t k = 0, misses = 0; bw_relaxation_goes_on(r, variables, k, misses); k++) {
        const size_t v = bw_relaxed_variable(variables, k);
        if (!bw_has_column(r, v))
            continue;
        if (!bw_simplex_narrow(lp, v, false) || !bw_simplex_narrow(lp, v, true) ||
            !adopt_range(r, box, v))
            return false;
        misses = bw_width(lp->ranges[v]) < 1.9 ? 0 : misses + 1;
    }
    return true;
}

bool bw_bound_by_lp(bw_relaxation *r, bw_propagator *p, bw_box *box, size_t y, bool is_upper,
                    double *point, double *weights)
{
    bw_simplex *lp = &r->lp;
    if (!bw_build_relaxation(r, p, box))
        return false;
    if (!lp->rows || !bw_has_column(r, y))
        return true;
    if (!bw_simplex_solve(lp, y, is_upper))
        return false;
    for (size_t v = 0; v < p->problem->stated; v++)
        if (bw_has_column(r, v) && fabs(lp->above[v]) < INFINITY)
            point[v] = r->lines[v].middle + r->lines[v].radius * lp->above[v];
    for (size_t i = 0; i < lp->rows; i++)
        weights[r->origins[i].comparison] = fabs(lp->multipliers[i]) * r->origins[i].scale;
    return adopt_range(r, box, y);
}
