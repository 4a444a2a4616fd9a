/* Variables that no constraint reads. Any of their values is as good as another, so the search
 * holds each at one, and the boxes that it reports get the whole domain back. Then such a variable
 * is never split, and does not keep a system from being square. */
#ifndef BW_UNUSED_H
#define BW_UNUSED_H

#include "core/problem/problem.h"

/* Lists them, but for those with one value or a set of values; none if no variable is read.
 * Returns false if memory runs out. */
bool bw_list_unused_variables(const bw_model *model, bw_unused_list *unused);
void bw_pin_unused_variables(bw_model *model, const bw_unused_list *unused);

#endif
