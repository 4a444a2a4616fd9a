/* A second look at a box that doubles cannot decide. MPFI has more digits, and a far larger range
 * of exponents; and where terms overflow or have a pole, the dominant one is factored out. This is
 * hundreds of times as slow as the kernel, so it is for the few boxes that need it. */
#ifndef BW_SECOND_LOOK_H
#define BW_SECOND_LOOK_H

#include "core/asymptotic/expander.h"
#include "core/verify/checker.h"

/* One thread's means, which are made when first needed. Starts as zeros. */
typedef struct {
    bw_expander expander;
    bw_interval *room; /* one for each variable */
    bw_checker checker;
    bool was_tried, has_expander, has_checker;
} bw_second_look;

/* The expander, bound to this box. NULL if memory runs out, or the model is too large. */
bw_expander *bw_expander_for(bw_second_look *look, bw_propagator *propagator, bw_box *box);
void bw_second_look_free(bw_second_look *look);

/* Narrows the box to the hull of what is left after so many halvings. Returns false if nothing is.
 * Needs upward rounding. */
bool bw_look_again(bw_second_look *look, bw_propagator *propagator, bw_box *box, int halvings);

/* As bw_check_regular_root, for a tiny box within the domains. */
bool bw_certify_precisely(bw_second_look *look, bw_propagator *propagator, bw_box *box);

#endif
