/* Where a multi-split cuts an interval, given the shadows of the alternatives on it. */
#ifndef BW_PIECES_H
#define BW_PIECES_H

#include <stddef.h>

#include "core/base/interval.h"

typedef struct {
    double lo, hi;
    int alternatives;
} bw_piece;

typedef struct {
    double *starts, *ends;
    bw_piece *pieces;
    bool cuts_at_holes_only;
} bw_cutter;

/* On failure the cutter must still be freed. */
bool bw_cutter_init(bw_cutter *cutter, size_t most_shadows, bool cuts_at_holes_only);
void bw_cutter_free(bw_cutter *cutter);

/* Leaves the pieces of x in cutter->pieces, rising. Returns how many; 0 if they gain too little. */
int bw_plan_pieces(bw_cutter *cutter, const bw_interval *shadows, int alternatives, bw_interval x);

/* Whether piece k keeps the alternative with this shadow. Each of its points is in such a piece. */
bool bw_reaches(bw_interval shadow, const bw_piece *pieces, int count, int k);

#endif
