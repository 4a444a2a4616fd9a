/* Constraints that follow from a model's own by exact algebra, and are in a form that propagation
 * can use on an unbounded box. They are kept beside the model, and only ever narrow boxes. */
#ifndef BW_IMPLIED_H
#define BW_IMPLIED_H

#include "core/contract/propagator.h"
#include "core/relax/flatten.h"

typedef struct {
    bw_tape tape;
    bw_target target;
} bw_implied_constraint;

/* Starts as zeros. */
typedef struct {
    BW_ARRAY(bw_implied_constraint) constraints;
    bw_scratch scratch;
} bw_implied;

/* The state of one derivation. */
typedef struct {
    const bw_problem *problem;
    bw_implied *implied;
    bw_graph graph; /* a copy of the model's, whose constants do the arithmetic */
    bw_walk walk;
    long operations_left;
} bw_derivation;

typedef void bw_deriver(bw_derivation *derivation);

/* Each sum of squares and products of linear forms, with its squares completed: x^2 - x*y + y^2
 * becomes (x - y/2)^2 + 3/4 y^2. */
bw_deriver bw_complete_squares;
/* What is left of the linear constraints as the variables without bounds are eliminated one by one:
 * from equations by Gauss's method, and from inequalities by that of Fourier and Motzkin. */
bw_deriver bw_eliminate_linearly;

/* Derives what it can with bounded work and the memory that there is. */
void bw_derive(bw_implied *implied, const bw_problem *problem, bw_deriver *deriver);
void bw_implied_free(bw_implied *implied);

/* Returns false if the box holds no solution. Needs upward rounding. */
bool bw_narrow_by_implied(bw_implied *implied, bw_propagator *propagator, bw_box *box);

/* For a deriver: z + x*y, charged to its work; and noting that an expression lies in a range at
 * every solution. */
bw_node_id bw_add_product(bw_derivation *derivation, bw_node_id z, bw_node_id x, bw_node_id y);
void bw_imply(bw_derivation *derivation, bw_node_id expression, bw_interval range);

static inline bool bw_may_go_on(const bw_derivation *d)
{
    return d->operations_left > 0 && !d->graph.failed;
}

/* Whether a node is a constant that is surely not 0. */
static inline bool bw_can_divide_by(const bw_derivation *d, bw_node_id id)
{
    const bw_constant *constant = bw_graph_constant(&d->graph, id);
    return constant && !bw_has_zero(constant->range);
}

#endif
