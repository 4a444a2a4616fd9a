/* One step of the interval Newton method of Hansen and Sengupta, on the equations of a model:
 * evaluate, precondition, and sweep once by Gauss-Seidel. It narrows a box, and proves a root where
 * the image falls strictly inside.
 *
 * With fewer equations than variables, it solves for as many variables as there are equations,
 * and the others are parameters. With choices or discrete variables the equations that bind differ
 * from box to box. The system is then picked anew for each, and the method takes one at a time.
 *
 * A bw_newton holds one step at a time, so a step inside another needs a second one. */
#ifndef BW_NEWTON_H
#define BW_NEWTON_H

#include "core/contract/propagate.h"
#include "core/newton/sparse.h"

typedef struct {
    const bw_problem *problem;
    bw_propagator *interruptible; /* that it was made for */
    const bw_jacobian *system;    /* the problem's equations, or `picked` */
    bw_jacobian picked;           /* has no tapes: an evaluation leaves the slopes in its entries */
    size_t most_rows;
    bool *is_given; /* by variable: picked equations are solved for each value that it may have */
    bool is_available; /* there are equations, and no more than variables */
    bool is_sparse;    /* then `sparse` serves in place of `matrix` */
    bw_sparse_newton sparse;
    size_t left, stride; /* a row of `matrix` is `left` of the Jacobian, then the preconditioner */
    double *matrix;
    uint32_t *solved;       /* by row: the variable that it is solved for */
    bw_interval *row;       /* of the preconditioned Jacobian */
    bw_interval *image;     /* room for one */
    bw_interval *offsets;   /* of the box from its centre */
    bw_interval *residuals; /* at the centres of a group of boxes */
    bw_interval *slopes;    /* by entry, of the box that was preconditioned */
    bw_interval *misses;    /* by row: its residual less its bound, at that box's centre */
    double *uncertainties;  /* by row: how far the widths of its slopes can move it */
    bw_box **work;          /* a batch for the proofs */
} bw_newton;

bool bw_newton_init(bw_newton *newton, bw_propagator *propagator);
/* For proofs about systems that the caller picks, whatever the problem. */
bool bw_newton_init_picking(bw_newton *newton, bw_propagator *propagator);
void bw_newton_free(bw_newton *newton);

static inline bool bw_newton_picks(const bw_newton *newton)
{
    return newton->system == &newton->picked;
}

/* Picks the equations that bind in the box and read a real variable. Returns whether there are
 * any, and no more than real variables. */
bool bw_newton_pick(bw_newton *newton, bw_propagator *propagator, bw_box *box);

/* As bw_next_group, and picks the group's system. Returns 0 if the method does not apply to it. */
int bw_newton_next_group(bw_newton *newton, bw_propagator *propagator, bw_box *const *boxes,
                         bw_lanes *waiting, bw_box **group, int *lanes);

/* Evaluates the slopes over each box of a group (bw_next_group), and the equations at its centre,
 * which it stores. Returns the places in the group where the method applies: the box is bounded,
 * and the equations are defined and continuous on it. The slopes stay in the outputs of the
 * caller's frame. */
bw_lanes bw_newton_evaluate(bw_newton *newton, bw_propagator *propagator, bw_box *const *group,
                            bw_box *const *centres, int count);

/* For the box at this place of the group: chooses the variables to solve for, and inverts the
 * middle of the Jacobian. Returns false if the Jacobian looks singular. */
bool bw_newton_precondition(bw_newton *newton, const bw_propagator *propagator, const bw_box *box,
                            int place);

typedef enum {
    BW_NEWTON_EMPTY,  /* no solution */
    BW_NEWTON_UNSURE, /* every solution lies in the image */
    BW_NEWTON_UNIQUE  /* also, there is exactly one for each value of the parameters */
} bw_newton_result;

/* With the last preconditioner. The image may stick out of the box. */
bw_newton_result bw_newton_step(bw_newton *newton, const bw_box *box, const bw_box *centre,
                                bw_interval *image);

/* Here "unique" and the image are about the part of the box where the parameters are at their
 * centres, and an unsure image means nothing. "Empty" is still about the whole box. */
bw_newton_result bw_newton_step_pinned(bw_newton *newton, const bw_box *box, const bw_box *centre,
                                       bw_interval *image);

/* Narrows the boxes, and returns the lanes that may still hold a solution. */
bw_lanes bw_newton_contract(bw_newton *newton, bw_propagator *propagator, bw_box *const *boxes,
                            bw_lanes lanes);

#endif
