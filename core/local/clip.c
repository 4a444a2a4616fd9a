/* The common case of a step: a few equations, and bounds of which many may be reached.
 *
 * The step is the wanted one plus some multiple of each row, clipped to the bounds. Newton's method
 * finds those multiples, and so takes all the bounds at once, where an active-set method takes them
 * one by one. */
#include "core/local/step.h"

#include <string.h>

enum { MOST_ROWS = BW_MOST_CLIPPED_ROWS, MOST_ROUNDS = 8 };

typedef struct {
    double gram[MOST_ROWS][MOST_ROWS], misses[MOST_ROWS];
} normal_equations;

/* Leaves the answer in `misses`. These equations square the condition of the rows, so it fails
 * where those are anywhere near dependent. */
static bool solve(normal_equations *e, size_t count)
{
    double diagonal[MOST_ROWS];
    for (size_t r = 0; r < count; r++)
        diagonal[r] = e->gram[r][r];
    for (size_t r = 0; r < count; r++) {
        if (!(e->gram[r][r] > 1e-4 * diagonal[r] + 1e-200))
            return false;
        for (size_t below = r + 1; below < count; below++) {
            const double factor = e->gram[r][below] / e->gram[r][r];
            for (size_t k = below; k < count; k++)
                e->gram[below][k] -= factor * e->gram[r][k];
            e->misses[below] -= factor * e->misses[r];
        }
    }
    for (size_t r = count; r-- > 0;) {
        for (size_t k = r + 1; k < count; k++)
            e->misses[r] -= e->gram[r][k] * e->misses[k];
        e->misses[r] /= e->gram[r][r];
    }
    return true;
}

/* Returns whether each variable lies on the same side of its bounds as the last time. */
static bool clip(const bw_stepper *s, const double *unclipped, double *clipped)
{
    bool is_same = true;
    for (size_t v = 0; v < s->variables; v++) {
        const uint8_t side = (uint8_t)((unclipped[v] < s->lo[v]) + 2 * (unclipped[v] > s->hi[v]));
        clipped[v] = bw_min(bw_max(unclipped[v], s->lo[v]), s->hi[v]);
        is_same &= side == s->states[v];
        s->states[v] = side;
    }
    return is_same;
}

bool bw_clip_step(bw_stepper *s, const bw_linear_row *rows, size_t count)
{
    const size_t stride = s->stride, bytes = stride * sizeof(double);
    double *unclipped = s->clip_rows, *clipped = unclipped + stride, *free_part = clipped + stride,
           *dense = free_part + stride;
    if (count > MOST_ROWS)
        return false;
    for (size_t r = 0; r < count; r++) {
        if (rows[r].lo != rows[r].hi)
            return false;
        double *row = memset(dense + r * stride, 0, bytes);
        for (const bw_coefficient *c = rows[r].first; c < rows[r].end; c++)
            row[c->variable] = c->factor;
    }
    memcpy(unclipped, s->step, bytes);
    for (int round = 0; round < MOST_ROUNDS; round++) {
        /* With the sides unchanged the last round was linear, and so exact. */
        const bool is_exact = clip(s, unclipped, clipped) && round > 0;
        bool is_met = true;
        normal_equations e;
        for (size_t r = 0; r < count && !is_exact; r++) {
            const double *row = dense + r * stride;
            e.misses[r] = rows[r].lo - s->dense->dot(row, clipped, stride);
            is_met &= fabs(e.misses[r]) <= rows[r].tolerance;
            for (size_t v = 0; v < s->variables; v++)
                free_part[v] = row[v] * (s->states[v] == 0);
            for (size_t k = r; k < count; k++)
                e.gram[r][k] = s->dense->dot(free_part, dense + k * stride, stride);
        }
        if (is_met) {
            memcpy(s->step, clipped, s->variables * sizeof(double));
            return true;
        }
        if (!solve(&e, count))
            return false;
        for (size_t r = 0; r < count; r++)
            s->dense->add_scaled(unclipped, e.misses[r], dense + r * stride, stride);
    }
    return false;
}
