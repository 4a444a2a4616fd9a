/* The epigraph form: an objective as one more variable, y, and a last comparison that ties it to
 * the objective, or to its negative when maximising. So a box carries its own bound on the
 * objective, every contractor sharpens that bound, and a better solution acts on a box by lowering
 * the top of y. */
#ifndef BW_OBJECTIVE_H
#define BW_OBJECTIVE_H

#include "core/model/model.h"

/* Call under rounding to nearest. NULL if memory runs out. */
bw_model *bw_epigraph_form(const bw_model *model);

/* Likewise with no objective, but with a variable for each watched expression. All its watched
 * nodes are variables. */
bw_model *bw_watched_form(const bw_model *model);

#endif
