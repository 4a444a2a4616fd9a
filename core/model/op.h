/* The operators of the expression graph and of the tape. */
#ifndef BW_OP_H
#define BW_OP_H

#include <stdbool.h>

typedef enum {
    BW_CONSTANT,
    BW_VARIABLE,
    BW_ADD,
    BW_SUB,
    BW_MUL,
    BW_DIV,
    BW_NEG,
    BW_SQR,
    BW_ODD_POWER, /* even powers are built from squares, so that they share them */
    BW_ONE,       /* x^0: one, wherever x is defined */
    BW_POW,       /* needs x > 0, or x = 0 and y > 0 */
    BW_SQRT,
    BW_CBRT,
    BW_ABS,
    BW_MIN,
    BW_MAX,
    BW_SIGN,
    BW_FLOOR,
    BW_CEIL,
    BW_CHI, /* chi(c, a, b) is a where c <= 0, else b */
    BW_EXP,
    BW_LN,
    BW_LOG2,
    BW_LOG10,
    BW_ERF,
    BW_ERFC,
    BW_SIN,
    BW_COS,
    BW_TAN,
    BW_ASIN,
    BW_ACOS,
    BW_ATAN,
    BW_SINH,
    BW_COSH,
    BW_TANH,
    BW_ASINH,
    BW_ACOSH,
    BW_ATANH,
    BW_ATAN2,
    BW_X_LN_X, /* needs x > 0; no reader makes it, but only core/model/entropy.h */
    /* Stands for a quantifier (core/model/quantifier.h). It may have any value, or none, so code
     * that knows nothing of quantifiers can neither prove nor refute one. */
    BW_OPAQUE,
    /* On tapes only: an operator fused with its constant operand k. */
    BW_SHIFT,   /* x + k */
    BW_REFLECT, /* k - x */
    BW_SCALE,   /* k * x, for a bounded k away from zero */
    BW_OP_COUNT
} bw_op;

typedef struct {
    const char *name;
    int arity;
    bool is_function;    /* models call it by its name */
    bool is_unreserved;  /* a model's own name hides it, even one in quotes */
    bool is_partial;     /* undefined at some reals */
    bool jumps;          /* discontinuous inside its domain */
    bool keeps_integers; /* gives an integer for integers */
    /* Rough time of a backward step: 0 for a sum, 1 for a division, 2 for a logarithm. */
    int cost;
} bw_op_info;

extern const bw_op_info bw_ops[BW_OP_COUNT];

#endif
