/* The readers for the languages of RealPaver and AbSolute. Each fills an empty model from a decoded
 * text, which the model's `quotations` must hold, and leaves the `source` to the printer. */
#ifndef BW_DIALECT_H
#define BW_DIALECT_H

#include "core/model/model.h"

bool bw_realpaver_read(bw_model *model, bw_error *error);
bool bw_absolute_read(bw_model *model, bw_error *error);

#endif
