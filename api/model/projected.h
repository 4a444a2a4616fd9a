/* The variables that --vars names, and the model projected on them. */
#ifndef BW_PROJECTED_H
#define BW_PROJECTED_H

#include "core/model/model.h"

/* Marks those of the list. The name of a vector stands for all its entries. */
bool bw_choose_variables(const bw_model *model, const char *list, bool *is_chosen, bw_error *error);

/* It has the texts of the whole model, which a run file keeps with the list. Call under rounding to
 * nearest. */
bw_model *bw_projected_model(const bw_model *model, const char *list, bw_error *error);

#endif
