#include "api/components/values.h"

#include <stdlib.h>

#include "api/solver/run.h"

enum { MOST_PIECES = 1 << 16 /* of one box */, MOST_ADDED = 1 << 21 };

typedef struct {
    bw_discrete values; /* as declared: presolve may have pinned the problem's */
    bool is_unused;
} axis;

typedef BW_ARRAY(axis) axis_list;

static bool list_axes(const bw_paving *p, axis_list *axes)
{
    const bw_unused_list *unused = &p->run->problem.unused;
    for (size_t i = 0, u = 0; i < p->axes.count; i++) {
        const uint32_t v = (uint32_t)(p->axes.at[i].column / 2);
        while (u < unused->count && unused->at[u].variable < v)
            u++;
        if (!bw_is_discrete(&p->run->model->variables.at[v]))
            continue;
        if (!BW_PUSH(*axes,
                     (axis){.is_unused = u < unused->count && unused->at[u].variable == v}) ||
            !bw_discrete_init(&axes->at[axes->count - 1].values, p->run->model, v))
            return false;
    }
    return true;
}

static bw_interval side_of(const axis *a, const double *row)
{
    return bw_between(row[1 + 2 * a->values.variable], row[2 + 2 * a->values.variable]);
}

/* Of a certified box it is not known which value the solution has, unless any will do. */
static int64_t count_values(const axis *a, const double *row)
{
    const bw_interval x = side_of(a, row);
    if (bw_is_point(x) || (row[0] == BW_CERTIFIED && !a->is_unused) ||
        (!a->values.members && bw_magnitude(x) >= BW_LARGEST_INTEGER))
        return 1;
    const bw_places places = bw_places_in(&a->values, x);
    return places.last > places.first ? places.last - places.first + 1 : 1;
}

/* 1 if they would be more than `most`. */
static size_t count_pieces(const axis_list *axes, const double *row, size_t most)
{
    double pieces = 1;
    for (size_t i = 0; i < axes->count; i++)
        pieces *= (double)count_values(&axes->at[i], row);
    return pieces <= (double)most ? (size_t)pieces : 1;
}

static size_t count_added(const bw_paving *p, const axis_list *axes, size_t most)
{
    size_t added = 0;
    for (size_t i = 0; i < p->count; i++)
        added += count_pieces(axes, p->numbers.at + i * p->columns, most) - 1;
    return added;
}

/* The digits of the piece's number pick its values. `piece` starts as a copy of the box. */
static void narrow_to_piece(const axis_list *axes, double *piece, int64_t number)
{
    for (const axis *a = axes->at; a < BW_PAST(*axes); a++) {
        const int64_t count = count_values(a, piece);
        if (count == 1)
            continue;
        const bw_interval x = side_of(a, piece);
        const int64_t place = bw_places_in(&a->values, x).first + number % count;
        const bw_interval value = bw_meet(bw_span_of(&a->values, (bw_places){place, place}), x);
        piece[1 + 2 * a->values.variable] = 0.0 - value.neg_lo;
        piece[2 + 2 * a->values.variable] = 0.0 + value.hi;
        number /= count;
    }
}

static bool cut_boxes(bw_paving *p, const axis_list *axes)
{
    size_t most = MOST_PIECES, added;
    while ((added = count_added(p, axes, most)) &&
           (added > MOST_ADDED || !bw_paving_fits(p, p->count + added, 0)))
        most /= 4;
    if (!BW_RESERVE(p->numbers, added * p->columns))
        return false;
    for (size_t i = 0; added && i < p->count; i++) {
        double *row = p->numbers.at + i * p->columns;
        const size_t pieces = count_pieces(axes, row, most);
        for (size_t k = 1; k < pieces; k++, p->numbers.count += p->columns)
            narrow_to_piece(axes,
                            memcpy(p->numbers.at + p->numbers.count, row, p->columns * sizeof *row),
                            (int64_t)k);
        if (pieces > 1)
            narrow_to_piece(axes, row, 0);
    }
    p->count += added;
    return true;
}

bool bw_separate_values(bw_paving *p)
{
    axis_list axes = {0};
    const bool ok = list_axes(p, &axes) && (!axes.count || cut_boxes(p, &axes));
    for (size_t i = 0; i < axes.count; i++)
        free(axes.at[i].values.members);
    free(axes.at);
    return ok;
}
