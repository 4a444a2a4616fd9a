/* A worker's part in MDFS and DMDFS: dives that start from the coordinator's most distant box.
 *
 * As in the paper, both halves of a split are contracted before they are ranked, and a dive goes
 * on with the more distant one until it reaches an eps-box. */
#ifndef BW_DIVER_H
#define BW_DIVER_H

#include "parallel/search.h"

typedef struct {
    bw_ranking stack;
    double key;     /* of its first box */
    unsigned steps; /* since it began */
    bw_neighbours neighbours;
    size_t neighbours_from; /* they serve the stack from this place up; SIZE_MAX for none */
} bw_dive;

typedef struct {
    bw_dive dives[BW_MAX_DIVES];
    bw_ranking spare;
    bw_store samples;
} bw_diver;

void bw_diver_init(bw_diver *diver, bw_search *search);
void bw_diver_free(bw_diver *diver, bw_search *search);

/* Whether the spreading is only the opening of a paving, which work stealing will finish. */
bool bw_is_opening_a_paving(const bw_search *search);

/* Whether `auto` has spread enough of a paving to go on by work stealing. */
bool bw_has_spread_enough(bw_search *search);

/* Takes each of the worker's dives one split further. Returns false if it had no box. Needs upward
 * rounding. */
bool bw_dive_round(bw_worker *worker);

#endif
