/* Krawczyk's test, in MPFI. Let c be the centre of a box X, let J hold the slopes over X, and let C
 * be any matrix. If K = c - C f(c) + (I - C J)(X - c) lies strictly inside X, then X holds exactly
 * one root, and it lies in K. */
#ifndef BW_KRAWCZYK_H
#define BW_KRAWCZYK_H

#include "core/verify/checker.h"

/* The state of a proof that a box holds a solution. */
typedef struct {
    bw_checker *checker;
    size_t variables, reals;
    bw_interval *x; /* the row, or the part of it that is being tried */

    size_t count;                   /* of the equations to solve */
    uint32_t *equations, *solved;   /* and a variable for each */
    bool has_solved;                /* `solved` is chosen */
    mpfi_t *jacobian;               /* count by variables */
    bool *is_nonzero;               /* variables by count */
    double *matrix;                 /* count by (variables + count): becomes (., C) */
    struct bw_sparse_proof *sparse; /* or NULL; it serves in place of those three */
    mpfi_t *box, *image, *centre, *residuals, *spare; /* X, K, c and f(c) */
    size_t interval_count;

    bool *is_taken; /* by branch: the alternatives whose equations these are */
    int systems_left;
    unsigned attempts; /* at each system */
} bw_root_proof;

/* On failure the proof must still be freed. */
bool bw_proof_init(bw_root_proof *p, bw_checker *checker, bool is_sparse);
void bw_proof_free(bw_root_proof *p);

/* A discrete or fixed variable is never solved for. */
static inline bool bw_proof_is_given(const bw_root_proof *p, size_t v)
{
    const bw_variable *variable = &p->checker->model->variables.at[v];
    return bw_is_discrete(variable) || variable->is_fixed;
}

/* How much a variable is favoured as one to solve for, in each variety of attempt. */
static inline double bw_proof_preference(uint32_t v, unsigned variety)
{
    return variety ? 1 + (v * 7 + variety * (v + 3)) % 5 : 1;
}

/* Sets `box` to `x`, and forgets which variables are solved for. */
void bw_proof_start(bw_root_proof *p);
/* Makes this the checker's box. */
void bw_proof_load(bw_root_proof *p, mpfi_t *box);

/* Encloses J over `box`. False unless the equations are surely continuous there. */
bool bw_proof_differentiate(bw_root_proof *p);
/* After that, finds C. The first time it picks the variables, by how much each moves its row;
 * each `variety` weighs them differently. */
bool bw_proof_invert(bw_root_proof *p, unsigned variety);

/* Fills `image` from `box`. */
bool bw_proof_step(bw_root_proof *p);
/* Grows `box` around the images until one falls inside. If it `covers`, it never shrinks. */
bool bw_proof_isolate(bw_root_proof *p, bool covers);

#endif
