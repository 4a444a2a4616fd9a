/* Reads an SMT-LIB script as a model: what is asserted at its first check-sat, or else at its end.
 * Call it under rounding to nearest. */
#ifndef BW_SMTLIB_H
#define BW_SMTLIB_H

#include "core/model/model.h"

/* Fills an empty model, but for its `source`. */
bool bw_smtlib_read(bw_model *model, const char *bytes, size_t size, bool is_file, bw_error *error);

#endif
