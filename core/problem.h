/* A model compiled for the kernel. Immutable, and shared by all workers. */
#ifndef BW_PROBLEM_H
#define BW_PROBLEM_H

#include "core/calculus.h"
#include "core/kernel/kernel.h"

typedef struct {
    bw_tape tape;
    bw_goal goal;
    bw_goal negation; /* of an inequality: `possible` holds every value that may violate it */
    bool is_equation;
    const bw_jacobian *mean_value; /* of an inequality that evaluation overestimates; or NULL */
} bw_condition;

typedef struct {
    const bw_model *model;
    const bw_kernel *kernel;
    bw_shape shape;
    bw_condition *conditions; /* one for each comparison of the model */
    /* The conditions that read variable v are readers[first_reader[v] .. first_reader[v + 1]). */
    uint32_t *readers;
    size_t *first_reader;
    bw_calculus calculus;
    bool is_square;                  /* has at least as many equations as variables */
    size_t most_slots, most_outputs; /* of any tape */
} bw_problem;

/* Call under rounding to nearest. On failure the problem must still be freed. */
bool bw_problem_init(bw_problem *problem, const bw_model *model, const bw_kernel *kernel);
void bw_problem_free(bw_problem *problem);

/* The declared domains, with every condition live. */
void bw_problem_root(const bw_problem *problem, bw_box *box);

/* Fills live[c] with the lanes whose boxes have condition c live. */
void bw_live_lanes(const bw_shape *shape, bw_box *const *boxes, bw_lanes lanes, bw_lanes *live);

/* Records that a condition holds throughout these boxes. Returns the lanes that it recorded. */
bw_lanes bw_problem_settle(const bw_problem *problem, size_t condition, bw_box *const *boxes,
                           bw_lanes lanes);

#endif
