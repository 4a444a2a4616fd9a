/* Powers whose exponent varies, but is a whole number at every solution. */
#ifndef BW_POWERS_H
#define BW_POWERS_H

#include "core/model/model.h"

/* By node: whether its form shows it to be an integer. The caller frees it; NULL if memory runs
 * out. */
bool *bw_find_whole_nodes(const bw_model *model);

/* The operator BW_POW needs a base that is not negative. Such an exponent allows any, as a constant
 * one does. This is for a whole model, since `integer(n)` may come after a power of n. */
bool bw_has_whole_powers(const bw_model *model, bool *has_any);
/* Rewrites them with BW_POW of the base's size. Both return false if memory runs out; after this
 * one the model must then be destroyed. */
bool bw_extend_whole_powers(bw_model *model);

#endif
