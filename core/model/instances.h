/* A plain model that every solution of a quantified one extends to. "There exists" becomes its
 * body, with new variables. "For all" becomes a few instances of its body, each with new variables
 * that the user of the model must fix, at any values of their domains. Counts stay as they are. */
#ifndef BW_INSTANCES_H
#define BW_INSTANCES_H

#include "core/model/model.h"

/* The instances of one "for all". */
typedef struct {
    const bw_quantifier *quantifier;
    uint32_t first; /* their variables follow each other from here */
} bw_instance_group;

typedef struct {
    bw_model *model; /* its variables: the stated ones, the new ones, and the appended ones */
    BW_ARRAY(bw_instance_group) groups;
    size_t copies; /* in each group */
} bw_instances;

/* Leaves no model if that would be too large. Returns false if memory runs out, and must be freed
 * in any case. Call under rounding to nearest. */
bool bw_instances_init(bw_instances *instances, const bw_model *model);
void bw_instances_free(bw_instances *instances);

#endif
