/* The factorable form of a model (McCormick, 1976): each comparison is a linear form over terms,
 * and each term is a variable, or one operation on earlier terms. Every term becomes a column of
 * the outer approximation (core/relax/outer.h).
 *
 * Two rewritings show convexity that single operations would hide. A convex or concave quadratic
 * becomes a sum of squares (core/relax/quadratic.h), and a product of negative powers, or of many,
 * becomes the exponential of a sum of logarithms. Sines and cosines are put in one form
 * (core/relax/waves.h). */
#ifndef BW_FACTORABLE_H
#define BW_FACTORABLE_H

#include "core/relax/lifting.h"

typedef struct {
    /* BW_VARIABLE; BW_ADD for a linear form; BW_MUL of two terms; BW_OPAQUE, of which only the
     * range is known; or else a curve: that function of one term, with BW_DIV for the reciprocal.
     */
    bw_op op;
    uint32_t operands[2]; /* of an opaque term, the first is its output of `opaque` */
    bw_form form;
    bw_interval exponent; /* of a power */
    uint32_t square;      /* the term that is its square; or 0 */
} bw_factorable_term;

typedef struct {
    BW_ARRAY(bw_factorable_term) terms; /* the variables first; operands before their users */
    BW_ARRAY(bw_summand) summands;
    BW_ARRAY(bw_form) rows; /* by comparison */
    bw_tape opaque;
} bw_factorable;

/* Returns false if memory runs out, or the model is too large or too deep. It must be freed in any
 * case. Call under rounding to nearest. */
bool bw_factorable_init(bw_factorable *factorable, const bw_model *model);
void bw_factorable_free(bw_factorable *factorable);

static inline int bw_term_arity(const bw_factorable_term *term)
{
    return term->op == BW_MUL
               ? 2
               : term->op != BW_VARIABLE && term->op != BW_ADD && term->op != BW_OPAQUE;
}

#define BW_EACH_SUMMAND(summand, factorable, form)                            \
    for (const bw_summand *summand = /* NOLINT(bugprone-macro-parentheses) */ \
         (factorable)->summands.at + (form).first;                            \
         (summand) < (factorable)->summands.at + (form).first + (form).count; (summand)++)

#endif
