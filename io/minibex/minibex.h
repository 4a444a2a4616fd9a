/* The reader for Minibex, the model language of Ibex. Call it under rounding to nearest. After a
 * failure the model must be destroyed. */
#ifndef BW_MINIBEX_H
#define BW_MINIBEX_H

#include "core/model/model.h"

/* Fills an empty model from its `source`, which must carry its data. No file is opened. */
bool bw_minibex_read(bw_model *model, bw_error *error);
/* The same, but if the source carries no data, csv reads files and their numbers are appended to
 * it. Paths start at the model's folder if it `is_from_file`, and else at the current one. */
bool bw_minibex_read_with_files(bw_model *model, bool is_from_file, bw_error *error);

/* The printer's first line. A text that starts so is put in normal form (core/model/normal.h), as
 * the model was that it was printed from. Any other keeps its graph as it is read. */
#define BW_PRINTED_HEADING "// Printed by Boxwood.\n"

/* Adds the constraints of a decoded text to a model from bw_model_reopen, whose names it may use.
 * Messages call the text `name`. A likely typo in it is an error, and `integer(n)` stays a
 * constraint, so that it can be retracted. */
bool bw_minibex_add(bw_model *model, const char *name, const char *text, bw_error *error);

#endif
