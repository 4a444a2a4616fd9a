/* The reader for Minibex, the model language of Ibex. */
#ifndef BW_MINIBEX_H
#define BW_MINIBEX_H

#include "core/model/model.h"

/* Fills an empty model from its `source`. Constraints from the offset `added_from` on declare
 * no integer variable, so that they can be retracted. Call under rounding to nearest. */
bool bw_minibex_read(bw_model *model, size_t added_from, bw_error *error);

#endif
