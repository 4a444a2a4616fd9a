/* The languages of RealPaver and AbSolute. Each fills an empty model from a decoded text, and makes
 * the model's source its translation to Minibex. Messages point into the text itself. */
#ifndef BW_DIALECT_H
#define BW_DIALECT_H

#include "core/model/model.h"

bool bw_realpaver_read(bw_model *model, const char *text, bw_error *error);
bool bw_absolute_read(bw_model *model, const char *text, bw_error *error);

#endif
