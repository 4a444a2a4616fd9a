/* Refutes a model in exact arithmetic, where intervals cannot: x < y and y < x both hold, as far as
 * intervals can tell, in every box on the diagonal.
 *
 * Each subexpression that is not linear becomes an unknown, of which only its sign is known: that
 * of a product is the product of the signs. The rest is linear, and core/linalg/exact_simplex.h
 * decides it, for each case of the model's choices and of those signs that it needs. */
#ifndef BW_SIGNS_H
#define BW_SIGNS_H

#include "core/model/model.h"

/* Whether the parts that are kept, or all if that is NULL, are proved to have no solution. It gives
 * up within some milliseconds, on a large model at once, and if memory runs out. */
bool bw_refute_by_signs(const bw_model *model, const bool *is_kept);

#endif
