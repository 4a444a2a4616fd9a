#include "core/verify/sparse.h"

#include <stdlib.h>
#include <string.h>

#include "core/linalg/factor.h"

enum { ROWS_AT_ONCE = 4 };

struct bw_sparse_proof {
    bw_sparse slopes; /* the middles of J, by equation and variable */
    double *radii;    /* of those entries */
    bw_sparse square; /* M: their columns for the solved variables */
    bw_factors *factors;
    int *column_of;  /* by variable: its column of M, or -1 */
    int *basis;      /* by row */
    double *reaches; /* by column: r, the largest |x - c| over the box */
    double *middles; /* by row: of f(c) */
    double *slacks;  /* by row: see bound_slacks */
    double *inverse, *products;
};

bool bw_sparse_proof_init(bw_root_proof *p)
{
    const size_t n = p->variables;
    struct bw_sparse_proof *s = p->sparse = bw_allocate(1, sizeof *s);
    if (!s || !(s->reaches = bw_allocate((3 + 2 * ROWS_AT_ONCE) * n, sizeof(double))))
        return false;
    s->middles = s->reaches + n;
    s->slacks = s->middles + n;
    s->inverse = s->slacks + n;
    s->products = s->inverse + ROWS_AT_ONCE * n;
    return (s->radii = bw_allocate(p->checker->nodes.count, sizeof(double))) &&
           (s->column_of = bw_allocate(n, sizeof(int))) &&
           (s->basis = bw_allocate(n, sizeof(int))) && (s->factors = bw_lu_create());
}

void bw_sparse_proof_free(bw_root_proof *p)
{
    struct bw_sparse_proof *s = p->sparse;
    if (!s)
        return;
    bw_sparse_free(&s->slopes);
    bw_sparse_free(&s->square);
    bw_factors_free(s->factors);
    free(s->radii);
    free(s->column_of);
    free(s->basis);
    free(s->reaches);
    free(s);
}

/* An upper bound on the distance from the point to any number of the interval. */
static double reach_from(bw_root_proof *p, double point, mpfi_srcptr x)
{
    mpfi_sub_d(p->spare[0], x, point);
    return bw_magnitude(bw_reference_get(p->spare[0]));
}

bool bw_sparse_proof_differentiate(bw_root_proof *p)
{
    struct bw_sparse_proof *s = p->sparse;
    bw_checker *c = p->checker;
    if (!bw_sparse_reset(&s->slopes, p->count, p->variables, c->nodes.count))
        return false;
    for (const uint32_t *equation = p->equations; equation < p->equations + p->count; equation++) {
        if (!bw_checker_evaluate(c, *equation) || !bw_checker_differentiate(c, *equation))
            return false;
        bw_sparse_add_row(&s->slopes);
        for (size_t k = c->first_node[*equation]; k < c->first_node[*equation + 1]; k++) {
            const bw_node *node = &c->model->graph.nodes.at[c->nodes.at[k]];
            if (node->op != BW_VARIABLE || bw_proof_is_given(p, node->arg[0]))
                continue;
            mpfi_srcptr slope = c->gradient[node->arg[0]];
            const double middle = mpfi_bounded_p(slope) ? mpfi_get_d(slope) : 0;
            s->radii[bw_sparse_entries(&s->slopes)] = reach_from(p, middle, slope);
            bw_sparse_add_entry(&s->slopes, node->arg[0], middle);
        }
    }
    return true;
}

/* The solver's proof leaves a width only to the variables that it solved for. */
static bool take_those_with_width(bw_root_proof *p)
{
    size_t count = 0;
    for (uint32_t v = 0; v < p->variables; v++)
        if (!bw_proof_is_given(p, v) && (p->count == p->reals || !bw_is_point(p->x[v])) &&
            count++ < p->count)
            p->solved[count - 1] = v;
    return count == p->count;
}

static bool pick_variables(bw_root_proof *p, unsigned variety)
{
    struct bw_sparse_proof *s = p->sparse;
    if ((!variety || p->count == p->reals) && take_those_with_width(p))
        return true;
    double widest = 1e-300;
    for (size_t v = 0; v < p->variables; v++)
        widest = bw_max(bw_width(p->x[v]), widest);
    if (!bw_sparse_reset(&s->square, p->count, p->variables, p->checker->nodes.count))
        return false;
    for (int r = 0; r < s->slopes.rows; r++) {
        bw_sparse_add_row(&s->square);
        BW_EACH_ENTRY (e, &s->slopes, r) {
            const uint32_t v = (uint32_t)s->slopes.indices[e];
            const double weight =
                bw_is_point(p->x[v]) ? 1e-7 : bw_max(bw_width(p->x[v]) / widest, 1e-3);
            bw_sparse_add_entry(&s->square, v,
                                s->slopes.values[e] * weight * bw_proof_preference(v, variety));
        }
    }
    bool ok = bw_pick_basis(&s->square, BW_NEGLIGIBLE, s->basis);
    for (size_t r = 0; ok && r < p->count; r++) {
        ok = s->basis[r] != BW_DEPENDENT_ROW;
        p->solved[r] = (uint32_t)s->basis[r];
    }
    return ok;
}

bool bw_sparse_proof_invert(bw_root_proof *p, unsigned variety)
{
    struct bw_sparse_proof *s = p->sparse;
    if (!p->has_solved && !pick_variables(p, variety))
        return false;
    memset(s->column_of, -1, p->variables * sizeof *s->column_of);
    for (size_t r = 0; r < p->count; r++)
        s->column_of[p->solved[r]] = (int)r;
    if (!bw_sparse_reset(&s->square, p->count, p->count, (size_t)bw_sparse_entries(&s->slopes)))
        return false;
    for (int r = 0; r < s->slopes.rows; r++) {
        bw_sparse_add_row(&s->square);
        BW_EACH_ENTRY (e, &s->slopes, r)
            if (s->column_of[s->slopes.indices[e]] >= 0)
                bw_sparse_add_entry(&s->square, (size_t)s->column_of[s->slopes.indices[e]],
                                    s->slopes.values[e]);
    }
    return p->has_solved = !p->count || bw_factor(s->factors, &s->square);
}

/* A sum of up to k rounded products errs by at most this share of the sum of their magnitudes,
 * underflow aside. The classical bound
 * is k u / (1 - k u), with u = 2^-53; this is about twice that, for k = 2 count + 4. */
static double gamma_of(const bw_root_proof *p) { return (double)(p->count + 2) * 0x1p-51; }

/* Far above what underflow can take from any of these sums, which have under 2^31 terms. */
#define UNDERFLOW_ALLOWANCE 1e-300

/* With f(c) = m + e and J = M + R, the slack of a row bounds |e| + |R| r + gamma (|m| + |M| r). So
 * |C| times the slacks covers both the widths and the rounding errors of C m and of C M. */
static void bound_slacks(bw_root_proof *p)
{
    struct bw_sparse_proof *s = p->sparse;
    for (size_t j = 0; j < p->count; j++) {
        mpfi_sub(p->spare[0], p->box[p->solved[j]], p->centre[p->solved[j]]);
        s->reaches[j] = bw_magnitude(bw_reference_get(p->spare[0]));
    }
    for (int r = 0; r < s->slopes.rows; r++) {
        s->middles[r] = mpfi_get_d(p->residuals[r]);
        double widths = reach_from(p, s->middles[r], p->residuals[r]), sizes = fabs(s->middles[r]);
        BW_EACH_ENTRY (e, &s->slopes, r) {
            const int j = s->column_of[s->slopes.indices[e]];
            widths += j < 0 ? 0 : s->radii[e] * s->reaches[j];
            sizes += j < 0 ? 0 : fabs(s->slopes.values[e]) * s->reaches[j];
        }
        s->slacks[r] = (widths + gamma_of(p) * sizes) * (1 + gamma_of(p)) + UNDERFLOW_ALLOWANCE;
    }
}

/* Entry i of K lies within |I - C M| r + |C| slacks of c - C m. An overflow makes that infinite or
 * not a number, and the caller refuses both. */
static void enclose_row(bw_root_proof *p, size_t i, const double *weights)
{
    const struct bw_sparse_proof *s = p->sparse;
    double *products = memset(s->products, 0, p->count * sizeof *products);
    double step = 0, radius = 0, longest = 0;
    for (int k = 0; k < s->square.rows; k++) {
        if (weights[k] == 0)
            continue;
        step += weights[k] * s->middles[k];
        radius += fabs(weights[k]) * s->slacks[k];
        BW_EACH_ENTRY (e, &s->square, k)
            products[s->square.indices[e]] += weights[k] * s->square.values[e];
    }
    products[i] -= 1;
    for (size_t j = 0; j < p->count; j++) {
        radius += fabs(products[j]) * s->reaches[j];
        longest = bw_max(s->reaches[j], longest);
    }
    radius = radius * (1 + gamma_of(p)) + UNDERFLOW_ALLOWANCE * (1 + longest);
    mpfi_ptr image = p->image[p->solved[i]];
    if (!(radius < INFINITY && fabs(step) < INFINITY)) {
        bw_reference_set(image, bw_entire());
        return;
    }
    mpfi_interv_d(image, -radius, radius);
    mpfi_add(image, image, p->centre[p->solved[i]]);
    mpfi_sub_d(image, image, step);
}

void bw_sparse_proof_image(bw_root_proof *p)
{
    struct bw_sparse_proof *s = p->sparse;
    bound_slacks(p);
    for (size_t first = 0; first < p->count; first += ROWS_AT_ONCE) {
        const size_t count = p->count - first < ROWS_AT_ONCE ? p->count - first : ROWS_AT_ONCE;
        bw_inverse_rows(s->factors, (int)p->count, (int)first, (int)count, s->inverse);
        for (size_t i = 0; i < count; i++)
            enclose_row(p, first + i, s->inverse + i * p->count);
    }
}

bool bw_sparse_proof_approach(bw_root_proof *p)
{
    enum { STEPS = 4 };
    double *steps = p->sparse->middles;
    for (int k = 0; k < STEPS && p->count; k++) {
        bw_proof_load(p, p->box);
        for (size_t r = 0; r < p->count; r++) {
            mpfi_srcptr residual = bw_checker_evaluate(p->checker, p->equations[r]);
            steps[r] = residual ? mpfi_get_d(residual) : NAN;
        }
        bw_solve(p->sparse->factors, steps);
        for (size_t r = 0; r < p->count; r++) {
            if (!(fabs(steps[r]) < INFINITY))
                return false;
            mpfi_sub_d(p->box[p->solved[r]], p->box[p->solved[r]], steps[r]);
        }
    }
    for (size_t r = 0; r < p->count; r++) {
        const bw_interval x = p->x[p->solved[r]];
        const double reach = bw_min(bw_width(x), 1e-10 * (1 + bw_magnitude(x)));
        mpfi_interv_d(p->spare[0], -reach, reach);
        mpfi_add(p->box[p->solved[r]], p->box[p->solved[r]], p->spare[0]);
    }
    return true;
}
