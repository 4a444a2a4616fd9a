/* The normal form of a model's graph: first the constants, in the order of their first use; then
 * the variables; then the operations, in the order that they had. Nothing is in it that no
 * constraint and no objective reads.
 *
 * The numbers of nodes steer presolve and order the tapes, and a resumed run needs both as they
 * were. Reading a printed model makes the same operations in the same order, but makes other
 * constants on the way, such as 3 for -1/3. In normal form the two graphs are equal, node for node.
 *
 * Call these under rounding to nearest. */
#ifndef BW_NORMAL_H
#define BW_NORMAL_H

#include "core/model/model.h"

/* On failure the model must be destroyed. */
bw_failure bw_normalise(bw_model *model);

/* Whether the two have the same parts and comparisons, whatever those compare. Their branches may
 * differ: "there exists" can leave one choice alone inside another, and a reader joins those. */
bool bw_have_same_outline(const bw_model *a, const bw_model *b);
/* Gives a model in normal form the graph, the branches and the quantifiers of `reading`, which its
 * printed text gave and which has its outline. Names, quotations, warnings and the scope stay.
 * `reading` must then be destroyed. Returns false if memory runs out. */
bool bw_adopt_reading(bw_model *model, bw_model *reading);

/* A copy to which constraints can be added. It has the warnings, the quotations and the scope, with
 * the graph that the scope refers to; it lacks only the `source`. NULL if memory runs out. */
bw_model *bw_model_reopen(const bw_model *model);

#endif
