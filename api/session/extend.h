/* Adding the text of constraints to a model. */
#ifndef BW_EXTEND_H
#define BW_EXTEND_H

#include "core/model/model.h"

/* A new model, in which the old constraints and parts keep their numbers. Errors point into `text`,
 * and call it `name`. */
bw_model *bw_extend_model(const bw_model *model, const char *name, const char *text,
                          bw_error *error);

#endif
