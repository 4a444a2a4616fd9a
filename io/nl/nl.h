/* The reader for AMPL's .nl files, in text or binary. Call it under rounding to nearest. */
#ifndef BW_NL_H
#define BW_NL_H

#include "core/model/model.h"

/* Fills an empty model, but for its `source`. With `is_file`, names come from
 * the .col and .row files beside the model's source_name. */
bool bw_nl_read(bw_model *model, const char *bytes, size_t size, bool is_file, bw_error *error);
/* The same, but each number means the double that it is, not what io/meant.h makes of it. */
bool bw_nl_read_exact(bw_model *model, const char *bytes, size_t size, bool is_file,
                      bw_error *error);

#endif
