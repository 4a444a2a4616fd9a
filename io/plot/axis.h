/* An axis of a picture: what it shows, and over what range. */
#ifndef BW_AXIS_H
#define BW_AXIS_H

#include "core/model/model.h"

typedef struct {
    double lo, hi;
} bw_span;

typedef struct {
    const char *name;
    size_t lo_column, hi_column; /* of a row */
    bool is_integer;
    bw_span domain;
    bw_span hull; /* of the finite bounds seen */
    bool is_open_below, is_open_above;
    bw_span range; /* finite, and wider than a point */
} bw_axis;

/* Stands in for a second variable, and gives each kind of box a lane. */
#define BW_KIND_AXIS SIZE_MAX

/* The variables that `names` gives, as in "x,y" or "x"; for NULL, the first two. */
bool bw_axes_choose(const bw_model *model, const char *names, size_t chosen[2], bw_error *error);

bw_axis bw_axis_of(const bw_model *model, size_t variable);
static inline bool bw_axis_shows_kinds(const bw_axis *axis) { return axis->lo_column == 0; }

/* An integer gets a width, to be seen, that leaves a gap to the next. */
static inline bw_span bw_axis_span(const bw_axis *axis, const double *row)
{
    const double margin = axis->is_integer ? 0.4 : 0;
    return (bw_span){row[axis->lo_column] - margin, row[axis->hi_column] + margin};
}

/* Show it each box's span, then settle its range. */
void bw_axis_include(bw_axis *axis, bw_span span);
void bw_axis_settle(bw_axis *axis);

/* From 0 to 1. What lies outside the range goes to its edge. */
static inline double bw_axis_place(const bw_axis *axis, double x)
{
    const double share = (x - axis->range.lo) / (axis->range.hi - axis->range.lo);
    return share < 0 ? 0 : share > 1 ? 1 : share;
}

enum { BW_MOST_TICKS = 12 };

typedef struct {
    double value;
    char label[32];
} bw_tick;

/* Returns how many there are. */
size_t bw_axis_ticks(const bw_axis *axis, bw_tick ticks[BW_MOST_TICKS]);

#endif
