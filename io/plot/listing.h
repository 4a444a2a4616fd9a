/* The rows that a report must give whole, even if its scene has to merge boxes or to leave
 * variables out: the first samples, or else the certified boxes if there is room for them all.
 * Those are the roots, the best design, or the solutions at the ends of the ranges. */
#ifndef BW_LISTING_H
#define BW_LISTING_H

#include "io/plot/scene.h"

typedef struct {
    size_t columns;   /* of a row that it is shown */
    size_t variables; /* that it keeps: all, unless their names alone would fill the page */
    bool are_samples;
    bool is_full, has_failed;
    uint64_t seen;
    BW_ARRAY(double) rows; /* each is its place in the order found, and then a row */
} bw_listing;

void bw_listing_init(bw_listing *listing, const bw_scene *scene);
/* Show it the rows that the scene surveys. */
void bw_listing_survey(bw_listing *listing, const double *rows, size_t count);
/* Before the scene's plan: drops the rows if the scene will have them, and else takes their room
 * from its budget. Returns false if memory has run out. */
bool bw_listing_settle(bw_listing *listing, bw_scene *scene);

#endif
