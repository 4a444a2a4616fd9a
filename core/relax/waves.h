/* Sines and cosines in one form, so that a relaxation sees where they repeat. In the two flows of a
 * power line, cos(a - b) and cos(b - a) are then one term, and the sines cancel. Call under
 * rounding to nearest. */
#ifndef BW_WAVES_H
#define BW_WAVES_H

#include "core/relax/flatten.h"

/* An equal expression; or the same one, if it is neither of these or has that form already.
 * - A sine or a cosine gets an argument whose terms are sorted, and start with a positive one.
 * - A product with a short sum of those is multiplied out. */
bw_node_id bw_share_waves(bw_graph *graph, bw_walk *walk, bw_node_id id);

#endif
