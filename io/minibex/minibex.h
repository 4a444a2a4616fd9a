/* The reader for Minibex, the model language of Ibex. */
#ifndef BW_MINIBEX_H
#define BW_MINIBEX_H

#include "core/model/model.h"

/* Fills an empty model from its `source`. Call under rounding to nearest. */
bool bw_minibex_read(bw_model *model, bw_error *error);

#endif
