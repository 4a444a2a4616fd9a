#include "core/linalg/cholesky.h"

#include "core/base/interval.h"

/* The diagonal keeps the reciprocals of D. */
void bw_cholesky_factor(double *matrix, size_t n)
{
    for (size_t i = 0; i < n; i++) {
        double *row = matrix + i * n, pivot = row[i];
        for (size_t j = 0; j < i; j++)
            for (size_t k = 0; k < j; k++)
                row[j] -= row[k] * matrix[j * n + k];
        for (size_t j = 0; j < i; j++) {
            const double factor = row[j] * matrix[j * n + j];
            pivot -= factor * row[j];
            row[j] = factor;
        }
        row[i] = 1 / bw_max(pivot, 1e-15 * row[i] + 1e-290);
    }
}

void bw_cholesky_solve(const double *factors, size_t n, double *x)
{
    for (size_t i = 0; i < n; i++)
        for (size_t j = 0; j < i; j++)
            x[i] -= factors[i * n + j] * x[j];
    for (size_t i = 0; i < n; i++)
        x[i] *= factors[i * n + i];
    for (size_t i = n; i-- > 0;)
        for (size_t j = 0; j < i; j++)
            x[j] -= factors[i * n + j] * x[i];
}
