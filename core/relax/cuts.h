/* The rows of the outer approximation (core/relax/outer.h). Needs upward rounding. */
#ifndef BW_CUTS_H
#define BW_CUTS_H

#include "core/relax/outer.h"

/* Any other factor only widens its row. */
static inline bool bw_can_be_entry(bw_interval factor)
{
    return bw_magnitude(factor) < 1e100 && !bw_has_zero(factor);
}

static inline bw_interval bw_term_range(const bw_outer *outer, size_t term)
{
    return outer->terms[term].curve.range;
}

/* columns.c: finds the terms' ranges in the box and which of them are needed, and sets the columns.
 */
void bw_load_box(bw_outer *outer, bw_propagator *propagator, bw_box *box);

/* Writes each cut that says something of the loaded box. A lack of memory only loses rows, here and
 * below. */
void bw_write_cuts(bw_outer *outer);

/* Adds and writes the cuts that the columns' values violate. Returns how many. */
size_t bw_separate_cuts(bw_outer *outer);

/* Writes one more row, which is no cut: that the objective is at most this. */
void bw_write_objective_limit(bw_outer *outer, double limit);

/* The value of a product or a curve at the columns' values; not a number if it has none. */
double bw_exact_value(const bw_outer *outer, size_t term);

#endif
