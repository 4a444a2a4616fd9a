/* The lifting: a model rewritten as linear forms over terms, for the linear relaxation. A term is a
 * variable or a nonlinear piece. Comparisons that contain the same piece share its term, so that
 * its error of linearisation cancels between them. Immutable, and shared by all workers. */
#ifndef BW_LIFTING_H
#define BW_LIFTING_H

#include "core/kernel/tape.h"
#include "core/model/model.h"

typedef struct {
    uint32_t term;
    bw_interval factor;
} bw_summand;

/* A linear form: a constant plus multiples of terms. */
typedef struct {
    uint32_t first, count; /* of the summands */
    bw_interval constant;
    uint32_t range; /* the output of `ranges` that encloses it, for an operand */
} bw_form;

typedef enum {
    BW_TERM_VARIABLE,
    BW_TERM_CURVE,   /* a twice differentiable function of one form */
    BW_TERM_PRODUCT, /* of two forms */
    BW_TERM_OPAQUE   /* anything else: only operands[0].range is known */
} bw_term_kind;

enum { BW_NO_COLUMN = INT32_MAX };

typedef struct {
    bw_term_kind kind;
    bw_form operands[2];
    uint32_t curve; /* its variable in `curves` */
    bool is_partial;
    bool is_x_ln_x;  /* of its operand; so it is bounded at the edge of its domain */
    uint32_t column; /* of the linear program; none if only one row has the term */
} bw_term;

typedef struct {
    bw_form form;
    uint32_t first_reached, reached_count; /* the terms below it, users first */
} bw_lifted_row;

typedef struct {
    BW_ARRAY(bw_term) terms; /* the variables first; operands before their users */
    BW_ARRAY(bw_summand) summands;
    BW_ARRAY(bw_lifted_row) rows; /* by comparison */
    BW_ARRAY(uint32_t) reached;
    size_t columns, curve_count;
    bw_tape ranges;
    bw_tape curves; /* outputs 3k, 3k + 1 and 3k + 2 are curve k and its two derivatives */
} bw_lifting;

/* `graph` is a copy of the model's, and grows. On failure the result must still be freed. A model
 * too large or deep for a dense relaxation gets no rows. */
bool bw_lifting_init(bw_lifting *lifting, const bw_model *model, bw_graph *graph, bw_walk *walk);
void bw_lifting_free(bw_lifting *lifting);

#endif
