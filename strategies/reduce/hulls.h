/* Joins wide undecided boxes that touch into their hulls, so that a region which the search gave up
 * on is reported as a few boxes. */
#ifndef BW_HULLS_H
#define BW_HULLS_H

#include "strategies/reduce/reducer.h"

/* Whether hulls keep the promise that no box overlaps an inner one: so where there can be none. */
bool bw_may_join_boxes(const bw_problem *problem);

/* The boxes lie one after another. Joins neighbours, those with the smallest hulls first, until
 * `wanted` are left or none touch, and reports those as undecided. The result does not depend on
 * their order. Returns false if memory runs out. */
bool bw_join_boxes(const bw_shape *shape, char *boxes, size_t count, size_t wanted,
                   bw_box_reporter *report, void *context);

#endif
