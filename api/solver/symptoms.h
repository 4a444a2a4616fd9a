/* What goes wrong when the comparisons are evaluated on a box, operator by operator. It serves a
 * guess (api/solver/causes.h), and proves nothing. */
#ifndef BW_SYMPTOMS_H
#define BW_SYMPTOMS_H

#include "core/model/walk.h"
#include "core/problem/problem.h"

typedef struct {
    bw_interval range;
    bw_obstacle fault; /* the first at this node or below it; else BW_OBSTACLE_UNKNOWN */
    bool is_uncertain; /* it reads an interval constant */
} bw_symptom;

typedef struct {
    const bw_problem *problem;
    bw_walk walk;      /* over all the author's comparisons */
    bw_symptom *nodes; /* by place in the walk */
} bw_symptoms;

/* On failure it must still be freed. */
bool bw_symptoms_init(bw_symptoms *symptoms, const bw_problem *problem);
void bw_symptoms_free(bw_symptoms *symptoms);

/* Call between bw_reference_enter and bw_reference_leave. */
void bw_look_for_symptoms(bw_symptoms *symptoms, const bw_box *box);

/* On the box last looked at. */
bw_symptom bw_symptom_of(const bw_symptoms *symptoms, size_t comparison);

#endif
