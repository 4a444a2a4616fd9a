/* The step nearest to a wanted one that keeps within bounds and within linear rows. That is a small
 * quadratic program, solved by the dual active-set method of Goldfarb and Idnani. It proves
 * nothing. */
#ifndef BW_STEP_H
#define BW_STEP_H

#include "core/base/array.h"
#include "core/base/interval.h"
#include "core/linalg/dense.h"

typedef struct {
    uint32_t variable;
    double factor;
} bw_coefficient;

/* lo <= the sum of factor * step[variable] <= hi. */
typedef struct {
    const bw_coefficient *first, *end;
    double lo, hi;
    double tolerance;    /* a miss of this size does not count */
    double weight;       /* of a miss, in a damped step (core/local/damped.h) */
    uint32_t comparison; /* that the row stands for */
} bw_linear_row;

typedef struct {
    const bw_dense *dense;
    size_t variables, stride, most_active;
    /* The caller fills these in. */
    double *step; /* the wanted one, and then the answer */
    double *lo, *hi;

    /* A limit is one end of a variable's range or of a row's. The normals of the active limits are
     * basis' * triangle. */
    size_t active;
    double *basis, *triangle, *multipliers, *direction, *shares, *trade;
    struct bw_limit *limits;
    uint8_t *states;   /* by variable, then by row */
    double *clip_rows; /* room for bw_clip_step */
} bw_stepper;

static inline double bw_row_value(const bw_linear_row *row, const double *x)
{
    double sum = 0;
    for (const bw_coefficient *c = row->first; c < row->end; c++)
        sum += c->factor * x[c->variable];
    return sum;
}

/* At a step of 0; negative inside the range. */
static inline double bw_row_miss(const bw_linear_row *row) { return bw_max(row->lo, -row->hi); }

static inline double bw_row_norm(const bw_linear_row *row)
{
    double sum = 0;
    for (const bw_coefficient *c = row->first; c < row->end; c++)
        sum += c->factor * c->factor;
    return sqrt(sum);
}

bool bw_stepper_init(bw_stepper *stepper, bw_isa isa, size_t variables, size_t most_rows);
void bw_stepper_free(bw_stepper *stepper);

/* Returns false if it had to leave out a limit that clashes with the others. */
bool bw_find_step(bw_stepper *stepper, const bw_linear_row *rows, size_t count);

/* The same step by a quicker way, which bw_find_step tries first. It takes only a few equations.
 * Returns false, and leaves the step as it was, if it does not get there. */
enum { BW_MOST_CLIPPED_ROWS = 6 };
bool bw_clip_step(bw_stepper *stepper, const bw_linear_row *rows, size_t count);

#endif
