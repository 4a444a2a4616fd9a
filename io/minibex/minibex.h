/* The reader for Minibex, the model language of Ibex. */
#ifndef BW_MINIBEX_H
#define BW_MINIBEX_H

#include "core/model/model.h"

/* Fills an empty model from its `source`. Constraints from the offset `added_from` on declare
 * no integer variable, so that they can be retracted, and a likely typo in them is an error. Call
 * under rounding to nearest. */
bool bw_minibex_read(bw_model *model, size_t added_from, bw_error *error);

/* From this offset of a translation on, it stands for what is at that offset of the original. */
typedef struct {
    uint32_t translated, original;
} bw_landmark;

typedef struct {
    const char *text;
    BW_ARRAY(bw_landmark) landmarks; /* in the translation's order */
} bw_origin;

/* Likewise, with messages that point into the original. */
bool bw_minibex_read_translation(bw_model *model, const bw_origin *origin, bw_error *error);

#endif
