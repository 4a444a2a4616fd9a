/* Newton's method on a large sparse system, where a dense inverse would cost too much.
 *
 * Let J hold the slopes over the box, let M be a matrix of doubles near J's columns for the solved
 * variables, and let d be a point's offset from the centre c. For any regular matrix C, a solution
 * is a fixed point of Krawczyk's map
 *
 *     d -> -C (f(c) + (J - M) d) + (I - C M) d.
 *
 * If an enclosure of that map's image lies strictly inside the box, the box holds exactly one
 * solution for each value of the parameters. SuiteSparse only proposes C; the enclosure is worked
 * out here, in interval arithmetic. */
#ifndef BW_NEWTON_SPARSE_H
#define BW_NEWTON_SPARSE_H

#include "core/contract/propagate.h"
#include "core/linalg/factor.h"

typedef struct {
    size_t variables;
    bw_sparse wide;   /* the middles of all the slopes, scaled to choose a basis */
    bw_sparse middle; /* M */
    int *basis;       /* by row, of `wide` */
    int *column_of;   /* by variable: its column of M, or -1 for a parameter */
    bw_factors *factors;
    bw_triangles triangles;
    bw_interval *sides, *sums, *offsets, *image; /* by row or column of M */
    double *inverse;                             /* a few rows of C */
} bw_sparse_newton;

/* For systems of up to this size. On failure the result must still be freed. */
bool bw_sparse_newton_init(bw_sparse_newton *newton, size_t rows, size_t variables);
void bw_sparse_newton_free(bw_sparse_newton *newton);

/* Factors M, for the variable that `solved` gives each row. `slopes` are by entry of the system.
 * Returns false if M looks singular, or memory runs out. */
bool bw_sparse_precondition(bw_sparse_newton *newton, const bw_jacobian *system,
                            const bw_interval *slopes, const uint32_t *solved);

typedef struct {
    const bw_jacobian *system;
    const bw_interval *slopes;  /* by entry */
    const bw_interval *misses;  /* by row: f(c) */
    const bw_interval *offsets; /* by variable: the box less c */
    bool is_for_proof;          /* else it is to narrow the box, and is worth less effort */
    bw_propagator *interruptible;
} bw_sparse_task;

/* After that: encloses the map's image. Entry r of the result is for solved[r], and lasts until the
 * next call. */
const bw_interval *bw_sparse_image(bw_sparse_newton *newton, const bw_sparse_task *task);

#endif
