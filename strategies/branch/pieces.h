/* Where a multi-split (strategies/branch/multi.h) cuts the interval of a variable, given the range
 * that each alternative leaves of it. The pieces cover those ranges, and leave out the holes. */
#ifndef BW_PIECES_H
#define BW_PIECES_H

#include <stddef.h>

#include "core/base/interval.h"

typedef struct {
    double lo, hi;
    int alternatives; /* about how many it keeps */
} bw_piece;

/* One thread's room to plan pieces in. */
typedef struct {
    double *starts, *ends;
    bw_piece *pieces;
    bool cuts_at_holes_only;
} bw_cutter;

/* On failure the cutter must still be freed. */
bool bw_cutter_init(bw_cutter *cutter, size_t most_ranges, bool cuts_at_holes_only);
void bw_cutter_free(bw_cutter *cutter);

/* Leaves the pieces of x in cutter->pieces, rising. Returns how many; 0 if they gain too little. */
int bw_plan_pieces(bw_cutter *cutter, const bw_interval *ranges, int alternatives, bw_interval x);

/* Whether piece k keeps the alternative with this range. Each point of the range lies in a
 * piece that does. */
bool bw_reaches(bw_interval range, const bw_piece *pieces, int count, int k);

#endif
