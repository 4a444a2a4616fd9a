/* Presolve: exact rewriting of a model's constraints, before they are compiled.
 *
 * The solutions stay the same, and so do the variables and the numbers of the comparisons. Hence
 * boxes need no translation. A comparison that the others imply becomes 0 <= 0.
 *
 * The result depends on the model alone, because a run file's pending boxes refer to it. A change
 * to any rule needs a new BW_PRESOLVE_REVISION, and a migration for the runs of the old one. */
#ifndef BW_PRESOLVE_H
#define BW_PRESOLVE_H

#include "core/model/model.h"

enum { BW_PRESOLVE_REVISION = 1 };

/* Stores a new model, or NULL if no rule applies. Returns false if memory runs out. Call under
 * rounding to nearest. */
bool bw_presolve(const bw_model *model, bw_model **presolved);

#endif
