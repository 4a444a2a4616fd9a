#include "core/local/step.h"

#include <stdlib.h>
#include <string.h>

/* A normal of length 1 that is this near the span of the active ones depends on them. */
#define DEPENDENT 1e-9

enum { FREE, ACTIVE, LEFT_OUT };

/* scale * (a variable or a row) >= bound, with a normal of length 1. */
typedef struct bw_limit {
    size_t index; /* of `states` */
    double scale, bound;
    bool is_equation;
} limit;

bool bw_stepper_init(bw_stepper *s, bw_isa isa, size_t variables, size_t most_rows)
{
    enum { MOST_ENTRIES = 1 << 21 };
    const size_t stride = bw_row_length(variables),
                 most = variables * stride <= MOST_ENTRIES ? variables : MOST_ENTRIES / stride + 1;
    *s = (bw_stepper){bw_dense_for(isa), variables, stride, most,
                      .step = bw_allocate(4 * stride + 3 * (most + 1), sizeof(double))};
    if (!s->step)
        return false;
    s->lo = s->step + stride;
    s->hi = s->lo + stride;
    s->direction = s->hi + stride;
    s->multipliers = s->direction + stride;
    s->shares = s->multipliers + most + 1;
    s->trade = s->shares + most + 1;
    s->basis = aligned_alloc(BW_CACHE_LINE, most * stride * sizeof(double));
    s->triangle = malloc(most * most * sizeof(double));
    s->limits = bw_allocate(most, sizeof *s->limits);
    s->states = bw_allocate(variables + most_rows, 1);
    s->clip_rows = bw_allocate((3 + BW_MOST_CLIPPED_ROWS) * stride, sizeof(double));
    return s->clip_rows && s->basis && s->triangle && s->limits && s->states;
}

void bw_stepper_free(bw_stepper *s)
{
    free(s->step);
    free(s->basis);
    free(s->triangle);
    free(s->limits);
    free(s->states);
    free(s->clip_rows);
}

/* Equations first, and then the limit that the step passes by most. Returns by how much, or 0. */
static double most_violated(const bw_stepper *s, const bw_linear_row *rows, size_t count,
                            limit *worst)
{
    double most = 0;
    for (size_t r = 0; r < count; r++) {
        const bw_linear_row *row = &rows[r];
        if (s->states[s->variables + r] != FREE)
            continue;
        const double value = bw_row_value(row, s->step),
                     miss = bw_max(row->lo - value, value - row->hi);
        const double length = miss > row->tolerance ? bw_row_norm(row) : 0;
        if (!(length > 0) || (miss / length <= most && row->lo != row->hi))
            continue;
        const bool is_low = value < row->lo;
        most = miss / length;
        *worst = (limit){s->variables + r, (is_low ? 1 : -1) / length,
                         (is_low ? row->lo : -row->hi) / length, row->lo == row->hi};
        if (worst->is_equation)
            return most;
    }
    for (size_t v = 0; v < s->variables; v++) {
        const double below = s->lo[v] - s->step[v], miss = bw_max(below, s->step[v] - s->hi[v]);
        if (miss > most && miss > 1e-15 && s->states[v] == FREE) {
            most = miss;
            *worst = (limit){v, below > 0 ? 1 : -1, below > 0 ? s->lo[v] : -s->hi[v], false};
        }
    }
    return most;
}

static double *triangle_at(const bw_stepper *s, size_t row, size_t column)
{
    return &s->triangle[column * s->most_active + row];
}

/* Whether the vector is not 0 in some variable of the limit. In a sparse model few are. */
static bool touches(const bw_stepper *s, const bw_linear_row *rows, const limit *next,
                    const double *vector)
{
    if (next->index < s->variables)
        return vector[next->index] != 0;
    const bw_linear_row *row = &rows[next->index - s->variables];
    for (const bw_coefficient *c = row->first; c < row->end; c++)
        if (vector[c->variable] != 0)
            return true;
    return false;
}

/* Splits the limit's normal into `shares` of the basis and a `direction` across it, and finds in
 * `trade` how the active multipliers give way to its own. Returns the direction's
 * squared length. */
static double decompose(bw_stepper *s, const bw_linear_row *rows, const limit *next)
{
    memset(s->direction, 0, s->stride * sizeof(double));
    if (next->index < s->variables)
        s->direction[next->index] = next->scale;
    else
        for (const bw_coefficient *c = rows[next->index - s->variables].first;
             c < rows[next->index - s->variables].end; c++)
            s->direction[c->variable] = next->scale * c->factor;
    memset(s->shares, 0, s->active * sizeof(double));
    double square = 1;
    /* A second pass where the first has cancelled many digits. */
    for (int pass = 0; pass == 0 || (pass == 1 && square < 1e-4); pass++) {
        for (size_t k = 0; k < s->active; k++) {
            if (pass == 0 && !touches(s, rows, next, s->basis + k * s->stride))
                continue;
            const double share = s->dense->dot(s->basis + k * s->stride, s->direction, s->stride);
            s->shares[k] += share;
            if (share != 0)
                s->dense->add_scaled(s->direction, -share, s->basis + k * s->stride, s->stride);
        }
        square = s->dense->dot(s->direction, s->direction, s->stride);
    }
    memcpy(s->trade, s->shares, s->active * sizeof(double));
    for (size_t k = s->active; k-- > 0;) {
        s->trade[k] /= *triangle_at(s, k, k);
        for (size_t i = 0; i < k && s->trade[k] != 0; i++)
            s->trade[i] -= *triangle_at(s, i, k) * s->trade[k];
    }
    return square;
}

static void rotate(double *a, double *b, double cosine, double sine)
{
    const double first = *a;
    *a = cosine * first + sine * *b;
    *b = cosine * *b - sine * first;
}

static void release(bw_stepper *s, size_t gone)
{
    s->states[s->limits[gone].index] = FREE;
    s->active--;
    for (size_t k = gone; k < s->active; k++) {
        s->limits[k] = s->limits[k + 1];
        s->multipliers[k] = s->multipliers[k + 1];
        memcpy(triangle_at(s, 0, k), triangle_at(s, 0, k + 1), (k + 2) * sizeof(double));
    }
    for (size_t k = gone; k < s->active; k++) {
        const double a = *triangle_at(s, k, k), b = *triangle_at(s, k + 1, k),
                     length = sqrt(a * a + b * b);
        for (size_t column = k; column < s->active; column++)
            rotate(triangle_at(s, k, column), triangle_at(s, k + 1, column), a / length,
                   b / length);
        double *upper = s->basis + k * s->stride, *lower = upper + s->stride;
        for (size_t v = 0; v < s->variables; v++)
            rotate(upper + v, lower + v, a / length, b / length);
    }
}

static void activate(bw_stepper *s, const limit *next, double length, double multiplier)
{
    double *unit = memset(s->basis + s->active * s->stride, 0, s->stride * sizeof(double));
    s->dense->add_scaled(unit, 1 / length, s->direction, s->stride);
    memcpy(triangle_at(s, 0, s->active), s->shares, s->active * sizeof(double));
    *triangle_at(s, s->active, s->active) = length;
    s->multipliers[s->active] = multiplier;
    s->limits[s->active++] = *next;
    s->states[next->index] = ACTIVE;
}

/* Moves the step onto the limit, releasing those that stand in the way. False if none can. */
static bool meet(bw_stepper *s, const bw_linear_row *rows, const limit *next, double miss)
{
    for (double multiplier = 0;;) {
        const double square = decompose(s, rows, next);
        const bool can_move = square > DEPENDENT * DEPENDENT && s->active < s->most_active;
        double reach = can_move ? miss / square : INFINITY;
        size_t blocking = s->active;
        for (size_t k = 0; k < s->active; k++)
            if (!s->limits[k].is_equation && s->trade[k] > DEPENDENT &&
                s->multipliers[k] < reach * s->trade[k]) {
                reach = bw_max(s->multipliers[k], 0) / s->trade[k];
                blocking = k;
            }
        if (!(reach < INFINITY))
            return false;
        if (can_move)
            s->dense->add_scaled(s->step, reach, s->direction, s->stride);
        miss -= can_move ? reach * square : 0;
        multiplier += reach;
        for (size_t k = 0; k < s->active; k++)
            s->multipliers[k] -= reach * s->trade[k];
        if (blocking == s->active) {
            activate(s, next, sqrt(square), multiplier);
            return true;
        }
        release(s, blocking);
    }
}

bool bw_find_step(bw_stepper *s, const bw_linear_row *rows, size_t count)
{
    if (bw_clip_step(s, rows, count))
        return true;
    memset(s->states, FREE, s->variables + count);
    s->active = 0;
    bool meets_all = true;
    for (size_t tries = 3 * (s->variables + count); tries > 0; tries--) {
        limit next = {0};
        const double miss = most_violated(s, rows, count, &next);
        if (!(miss > 0))
            break;
        if (!meet(s, rows, &next, miss)) {
            s->states[next.index] = LEFT_OUT;
            meets_all = false;
            /* With the basis full, trying each limit that is left would take quadratic time. */
            if (s->active == s->most_active && s->active < s->variables)
                break;
        }
    }
    /* Exactly, so that the caller can tell which bounds the step ends on. */
    for (size_t k = 0; k < s->active; k++)
        if (s->limits[k].index < s->variables)
            s->step[s->limits[k].index] = s->limits[k].scale * s->limits[k].bound;
    return meets_all;
}
