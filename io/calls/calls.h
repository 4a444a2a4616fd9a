/* A model as the calls that a program made to the builder, and the reader for those.
 *
 * The calls are recorded, and read only when the model is asked for: objective first, then each
 * constraint from left to right, as a text would be. The graph thus does not depend on the order in
 * which the program's compiler happened to evaluate the calls. */
#ifndef BW_CALLS_H
#define BW_CALLS_H

#include "core/model/model.h"
#include "io/text_buffer.h"

/* An expression or a formula. Terms are numbered from 1, each after its operands. */
typedef struct {
    enum {
        BW_CALL_REAL,       /* its numbers are the bounds */
        BW_CALL_INTEGER,    /* likewise */
        BW_CALL_ONE_OF,     /* its numbers are the values */
        BW_CALL_BOUND_REAL, /* for a quantifier to bind; its numbers are the bounds */
        BW_CALL_BOUND_INTEGER,
        BW_CALL_NUMBER,
        BW_CALL_OPERATOR, /* `detail` is a bw_op: BW_NEG, or one of two operands */
        BW_CALL_FUNCTION,
        BW_CALL_CONDITIONAL, /* of a formula and two expressions */
        BW_CALL_RELATION,    /* `detail` is a bw_relation; from here on, terms are formulas */
        BW_CALL_LOGIC,       /* `detail` is a bw_formula_kind */
        BW_CALL_QUANTIFIER,  /* likewise; of bound variables and then a formula */
        BW_CALL_COUNT        /* of a number and then formulas; `detail` is 1 for "atmost" */
    } kind;
    /* Of a variable or a function: the place of its name among the words. */
    uint32_t detail;
    uint32_t first, count; /* its operands; or up to BW_CALL_NUMBER, its numbers */
} bw_call;

static inline bool bw_is_bound_variable(const bw_call *term)
{
    return term->kind == BW_CALL_BOUND_REAL || term->kind == BW_CALL_BOUND_INTEGER;
}

typedef struct {
    uint32_t formula;
    uint32_t name; /* its place among the words, from 1; or 0 */
    double cost;
} bw_stated_constraint;

typedef struct {
    BW_ARRAY(bw_call) terms;
    bw_indices operands;
    BW_ARRAY(double) numbers;
    bw_text_buffer words; /* one a line: the names of functions, and other names in double quotes */
    uint32_t word_count;
    BW_ARRAY(bw_stated_constraint) constraints;
    bw_sense sense;
    uint32_t objective;
} bw_calls;

/* Fills an empty model, but for its `source`. Call under rounding to nearest. */
bool bw_calls_read(bw_model *model, const bw_calls *calls, bw_error *error);

#endif
