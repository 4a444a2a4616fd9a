#include "core/verify/krawczyk.h"

#include <stdlib.h>
#include <string.h>

#include "core/verify/sparse.h"

bool bw_proof_init(bw_root_proof *p, bw_checker *checker, bool is_sparse)
{
    const bw_model *model = checker->model;
    const size_t n = model->variables.count, comparisons = model->comparisons.count,
                 equations = bw_model_equation_count(model), most = equations < n ? equations : n,
                 dense = is_sparse ? 0 : most;
    *p = (bw_root_proof){checker, n, .interval_count = dense * n + 3 * n + most + 2};
    for (size_t v = 0; v < n; v++)
        p->reals += !bw_proof_is_given(p, v);
    p->x = bw_allocate(n, sizeof *p->x);
    p->equations = bw_allocate(comparisons, sizeof *p->equations);
    p->solved = bw_allocate(most, sizeof *p->solved);
    p->jacobian = bw_intervals_create(p->interval_count, checker->precision);
    p->is_nonzero = bw_allocate(dense * n, sizeof *p->is_nonzero);
    p->matrix = bw_allocate(dense * (n + most), sizeof *p->matrix);
    p->is_taken = bw_allocate(model->branches.count, sizeof *p->is_taken);
    if (!p->jacobian)
        return false;
    p->box = p->jacobian + dense * n;
    p->image = p->box + n;
    p->centre = p->image + n;
    p->residuals = p->centre + n;
    p->spare = p->residuals + most;
    return p->x && p->equations && p->solved && p->is_nonzero && p->matrix && p->is_taken &&
           (!is_sparse || bw_sparse_proof_init(p));
}

void bw_proof_free(bw_root_proof *p)
{
    bw_sparse_proof_free(p);
    free(p->x);
    free(p->equations);
    free(p->solved);
    bw_intervals_free(p->jacobian, p->interval_count);
    free(p->is_nonzero);
    free(p->matrix);
    free(p->is_taken);
}

void bw_proof_start(bw_root_proof *p)
{
    for (size_t v = 0; v < p->variables; v++)
        bw_reference_set(p->box[v], p->x[v]);
    p->has_solved = false;
}

void bw_proof_load(bw_root_proof *p, mpfi_t *box)
{
    for (size_t v = 0; v < p->variables; v++)
        mpfi_set(p->checker->box[v], box[v]);
}

bool bw_proof_differentiate(bw_root_proof *p)
{
    const size_t n = p->variables, stride = n + p->count;
    bw_proof_load(p, p->box);
    if (p->sparse)
        return bw_sparse_proof_differentiate(p);
    memset(p->matrix, 0, p->count * stride * sizeof *p->matrix);
    for (size_t r = 0; r < p->count; r++) {
        if (!bw_checker_evaluate(p->checker, p->equations[r]) ||
            !bw_checker_differentiate(p->checker, p->equations[r]))
            return false;
        for (size_t v = 0; v < n; v++) {
            mpfi_set(p->jacobian[r * n + v], p->checker->gradient[v]);
            const bool is_nonzero = p->is_nonzero[v * p->count + r] =
                !mpfi_is_zero(p->checker->gradient[v]) && !bw_proof_is_given(p, v);
            p->matrix[r * stride + v] = is_nonzero ? mpfi_get_d(p->checker->gradient[v]) : 0;
        }
        p->matrix[r * stride + n + r] = 1;
    }
    return true;
}

/* Gauss-Jordan. */
bool bw_proof_invert(bw_root_proof *p, unsigned variety)
{
    const size_t n = p->variables, stride = n + p->count;
    if (p->sparse)
        return bw_sparse_proof_invert(p, variety);
    for (size_t r = 0; r < p->count; r++) {
        double *pivot_row = p->matrix + r * stride, best = 0;
        for (uint32_t v = 0; v < n && !p->has_solved; v++) {
            const double preference = bw_proof_preference(v, variety);
            const double size =
                fabs(pivot_row[v]) *
                (p->count == p->reals ? 1 : preference * (bw_width(p->x[v]) + 1e-100));
            p->solved[r] = size > best ? v : p->solved[r];
            best = bw_max(size, best);
        }
        const double pivot = pivot_row[p->solved[r]];
        if (!isfinite(pivot) || pivot == 0 || (!p->has_solved && best == 0))
            return false;
        for (size_t k = 0; k < stride; k++)
            pivot_row[k] /= pivot;
        for (size_t i = 0; i < p->count; i++) {
            double *row = p->matrix + i * stride, factor = row[p->solved[r]];
            for (size_t k = 0; i != r && factor != 0 && k < stride; k++)
                row[k] -= factor * pivot_row[k];
        }
    }
    return p->has_solved = true;
}

static void krawczyk_row(bw_root_proof *p, size_t r)
{
    const size_t n = p->variables;
    const double *weights = p->matrix + r * (n + p->count) + n;
    mpfi_ptr image = p->image[p->solved[r]], entry = p->spare[0], term = p->spare[1];
    mpfi_set(image, p->centre[p->solved[r]]);
    for (size_t k = 0; k < p->count; k++) {
        mpfi_mul_d(term, p->residuals[k], weights[k]);
        mpfi_sub(image, image, term);
    }
    for (size_t column = 0; column < p->count; column++) {
        const size_t v = p->solved[column];
        mpfi_set_ui(entry, column == r);
        for (size_t k = 0; k < p->count; k++)
            if (weights[k] != 0 && p->is_nonzero[v * p->count + k]) {
                mpfi_mul_d(term, p->jacobian[k * n + v], weights[k]);
                mpfi_sub(entry, entry, term);
            }
        mpfi_sub(term, p->box[v], p->centre[v]);
        mpfi_mul(term, term, entry);
        mpfi_add(image, image, term);
    }
}

bool bw_proof_step(bw_root_proof *p)
{
    if (!bw_proof_differentiate(p) || !bw_proof_invert(p, 0))
        return false;
    for (size_t v = 0; v < p->variables; v++) {
        mpfi_mid(&p->spare[0]->left, p->box[v]);
        mpfi_set_fr(p->centre[v], &p->spare[0]->left);
        if (bw_proof_is_given(p, v))
            mpfi_set(p->centre[v], p->box[v]);
        mpfi_set(p->image[v], p->box[v]);
    }
    bw_proof_load(p, p->centre);
    for (size_t r = 0; r < p->count; r++) {
        mpfi_srcptr residual = bw_checker_evaluate(p->checker, p->equations[r]);
        if (!residual)
            return false;
        mpfi_set(p->residuals[r], residual);
    }
    if (p->sparse)
        bw_sparse_proof_image(p);
    bool is_bounded = true;
    for (size_t r = 0; r < p->count; r++) {
        if (!p->sparse)
            krawczyk_row(p, r);
        is_bounded &= mpfi_bounded_p(p->image[p->solved[r]]) != 0;
    }
    return is_bounded;
}

bool bw_proof_isolate(bw_root_proof *p, bool covers)
{
    enum { MAX_INFLATIONS = 14 };
    for (int i = 0; i < MAX_INFLATIONS; i++) {
        for (size_t r = 0; r < p->count; r++) {
            mpfi_ptr x = p->box[p->solved[r]];
            /* Growing the wide sides too would keep a thin one from ever catching up. */
            if (covers && i > 0 && mpfi_is_strictly_inside(p->image[p->solved[r]], x) > 0)
                continue;
            const bw_interval rough = bw_reference_get(x);
            mpfi_diam_abs(&p->spare[0]->left, x);
            const double margin = (i < 4 ? 0.2 : 2) * mpfr_get_d(&p->spare[0]->left, MPFR_RNDU) +
                                  1e-30 * bw_magnitude(rough) + 1e-250;
            mpfi_interv_d(p->spare[0], -margin, margin);
            mpfi_add(x, x, p->spare[0]);
        }
        if (!bw_proof_step(p))
            return false;
        bool is_inside = true;
        for (size_t r = 0; r < p->count; r++)
            is_inside &= mpfi_is_strictly_inside(p->image[p->solved[r]], p->box[p->solved[r]]) > 0;
        for (size_t v = 0; v < p->variables; v++)
            covers && !is_inside ? mpfi_put(p->box[v], p->image[v])
                                 : mpfi_set(p->box[v], p->image[v]);
        if (is_inside)
            return true;
    }
    return false;
}
