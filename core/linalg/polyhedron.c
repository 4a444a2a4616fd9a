#include "core/linalg/polyhedron.h"

#include <stdlib.h>
#include <string.h>

enum { MOST_COLUMNS = 200, MOST_ROWS = 400, MOST_ROUNDS = 3 };

typedef struct {
    const bw_polyhedron *polyhedron;
    size_t rows;
    bw_interval *x;
    bool *is_left_out; /* by variable: it counts only by its range */
    bool *is_wanted;   /* by variable: it had no bounds, or huge ones */
    double work_left;
    bw_simplex lp;
} program;

bw_interval *bw_polyhedron_add_row(bw_polyhedron *p)
{
    const size_t size = p->columns + 1;
    if (p->columns > MOST_COLUMNS || p->rows.count == MOST_ROWS * size ||
        !BW_RESERVE(p->rows, size))
        return NULL;
    p->rows.count += size;
    return memset(p->rows.at + p->rows.count - size, 0, size * sizeof(bw_interval));
}

/* Ends that are as good as infinite do not count. */
static double reach_of(bw_interval x)
{
    return bw_max(fabs(x.neg_lo) < BW_HUGE ? fabs(x.neg_lo) : 0,
                  fabs(x.hi) < BW_HUGE ? fabs(x.hi) : 0);
}

/* Scales the row by a power of two, to entries whose sizes add up to at most 1. Returns how far
 * they may then be from the true ones, in all; or NaN if the row says nothing. */
static double write_row(program *p, const bw_interval *given, double *row, bw_interval *range)
{
    const size_t columns = p->lp.columns;
    double size = 0, error = 0;
    *range = given[columns];
    for (size_t j = 0; j < columns; j++)
        if (p->is_left_out[j])
            *range = bw_sub(*range, bw_times(given[j], p->x[j]));
        else
            size += bw_magnitude(given[j]);
    if (!(size > 1e-100 && size < 1e100) || bw_min(range->neg_lo, range->hi) == INFINITY)
        return NAN;
    const double scale = ldexp(1, -ilogb(size) - 1);
    for (size_t j = 0; j < columns; j++) {
        const bw_interval entry = bw_scale(scale, p->is_left_out[j] ? bw_point(0) : given[j]);
        row[j] = entry.hi;
        error += bw_width(entry);
    }
    *range = bw_times(bw_point(scale), *range);
    return error;
}

static bw_interval in_cube(bw_interval x, double radius, bool holds_zero)
{
    const bw_interval scaled =
        bw_times(bw_point(1 / radius), holds_zero ? bw_hull(x, bw_point(0)) : x);
    return (bw_interval){bw_min(bw_max(scaled.neg_lo, -1), 1), bw_min(bw_max(scaled.hi, -1), 1)};
}

/* The unit of the program is the radius of its cube, a power of two, which this returns. The cube
 * holds the variables' ranges, unless it `is_widened`. */
static double write_program(program *p, bool is_widened)
{
    bw_simplex *lp = &p->lp;
    bw_interval *ranges = lp->ranges + lp->stride;
    double reach = 1, errors[MOST_ROWS];
    lp->rows = 0;
    for (size_t i = 0; i < p->rows; i++) {
        errors[lp->rows] = write_row(p, p->polyhedron->rows.at + i * (lp->columns + 1),
                                     lp->matrix + lp->rows * lp->stride, &ranges[lp->rows]);
        if (!isnan(errors[lp->rows]))
            reach = bw_max(reach_of(ranges[lp->rows++]) * is_widened, reach);
    }
    for (size_t j = 0; j < lp->columns; j++)
        if (!p->is_left_out[j])
            reach = bw_max(is_widened ? reach_of(p->x[j]) : bw_magnitude(p->x[j]), reach);
    const double radius = ldexp(1, ilogb(reach) + (is_widened ? 30 : 1));
    for (size_t i = 0; i < lp->rows; i++)
        ranges[i] =
            bw_add(in_cube(ranges[i], radius, is_widened), (bw_interval){errors[i], errors[i]});
    for (size_t j = 0; j < lp->columns; j++)
        lp->ranges[j] = in_cube(p->is_left_out[j] ? bw_point(0) : p->x[j], radius, is_widened);
    bw_simplex_start(lp, lp->columns);
    return radius;
}

/* Returns how many variables reach a face of the cube, and leaves those out from now on. */
static size_t solve(program *p, bool is_widened)
{
    bw_simplex *lp = &p->lp;
    const double radius = write_program(p, is_widened), least = is_widened ? 0.5 : -1;
    size_t touching = 0;
    for (size_t j = 0; j < lp->columns; j++) {
        const bw_interval *range = &lp->ranges[j];
        if (p->is_left_out[j])
            continue;
        const bool is_tried = p->is_wanted[j] && p->work_left > 0;
        p->work_left -= is_tried ? (double)(lp->rows * lp->rows * lp->columns) : 0;
        if (is_tried && lp->rows &&
            ((range->neg_lo > least && !bw_simplex_bound(lp, j, false)) ||
             (range->hi > least && !bw_simplex_bound(lp, j, true)))) {
            p->x[j] = bw_empty();
            return SIZE_MAX;
        }
        touching += p->is_left_out[j] = bw_magnitude(*range) >= 1;
    }
    for (size_t j = 0; !touching && j < lp->columns; j++)
        if (!p->is_left_out[j])
            p->x[j] = bw_meet(p->x[j], bw_scale(radius, lp->ranges[j]));
    return touching;
}

/* The cube is so large that its bounds are rough, so a plain program follows. */
void bw_polyhedron_narrow(const bw_polyhedron *polyhedron, bw_interval *x)
{
    const size_t columns = polyhedron->columns;
    program p = {polyhedron, polyhedron->rows.count / (columns + 1), x,
                 .is_left_out = bw_allocate(2 * columns, sizeof(bool)), .work_left = 2e8};
    if (!p.is_left_out)
        return;
    p.is_wanted = p.is_left_out + columns;
    size_t wanted = 0;
    for (size_t j = 0; j < columns; j++)
        wanted += p.is_wanted[j] = bw_magnitude(x[j]) >= BW_HUGE;
    size_t touching = SIZE_MAX;
    if (p.rows > 1 && columns > 1 && wanted &&
        (double)(wanted * p.rows * p.rows * columns) <= p.work_left &&
        bw_simplex_init(&p.lp, polyhedron->isa, p.rows, columns))
        for (int round = 0; round < MOST_ROUNDS && touching; round++)
            if ((touching = solve(&p, true)) == SIZE_MAX)
                break;
    for (size_t j = 0; j < columns; j++)
        touching += !touching && bw_is_empty(x[j]);
    if (!touching)
        solve(&p, false);
    bw_simplex_free(&p.lp);
    free(p.is_left_out);
}
