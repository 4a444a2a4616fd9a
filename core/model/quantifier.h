/* Quantified formulas: "for all", "there exists", and counts.
 *
 * To the model around it, such a formula is one comparison of an opaque expression. What it says is
 * in its body, which is a model of its own. The body's first variables are free: they stand for the
 * arguments, and have no bounds. The others are bound, and range over their domains. A count binds
 * none, and has a part for each term.
 *
 * Quantifiers are moved as far inward as they go, since a small body is decided with less search:
 * "for all" goes to each operand of an `and`, and "there exists" to each alternative of an `or`,
 * and to each group of operands that share no bound variable with the others. */
#ifndef BW_QUANTIFIER_H
#define BW_QUANTIFIER_H

#include "core/model/transfer.h"

/* What to quantify, and where the result goes. */
typedef struct {
    bw_transfer *transfer; /* its `from` holds the formula, as the whole of its constraints */
    bw_model *to;
    /* By variable of `from`: its number in `to`, if it is free. NULL if the two share one graph. */
    const uint32_t *places;
    const bw_indices *bound; /* variables of `from` */
    bool keeps_parts;        /* each result gets a part of the constraint that it came from */
} bw_quantification;

/* These append to the open alternative of `to`, and return false if memory runs out. */
bool bw_quantify(const bw_quantification *what, bw_quantifier_kind kind);
/* Each part of `from` is a term. The count has no body and no arguments yet. */
bool bw_count_parts(const bw_quantification *what, bw_quantifier count);

/* Of a bound variable with no set: an interval near x that holds a value of its true domain. It is
 * a point, but for the ends of a domain that doubles cannot name. Empty if none is known. */
bw_interval bw_member_near(const bw_variable *variable, double x);

#endif
