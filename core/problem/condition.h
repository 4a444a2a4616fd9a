/* A condition is one comparison of the model, compiled for the kernel: the tape of its expression,
 * and the target that the expression must meet. */
#ifndef BW_CONDITION_H
#define BW_CONDITION_H

#include "core/kernel/jacobian.h"
#include "core/kernel/kernel.h"

typedef struct {
    bw_tape tape;
    bw_target target;
    bw_target negation; /* of an inequality: `possible` holds every value that may violate it */
    bool is_equation;
    bool opens_range; /* the next comparison bounds the same expression from the other side */
    bool is_discrete; /* reads discrete variables, and no others */
    const struct bw_quantified *quantified; /* what it stands for; NULL for a plain comparison */
    const bw_jacobian *mean_value; /* of an inequality that evaluation overestimates; or NULL */
} bw_condition;

/* Call under rounding to nearest. On failure the tape must still be freed. */
bool bw_condition_init(bw_condition *condition, const bw_model *model, bw_walk *walk,
                       size_t comparison);

#endif
