/* "holds(f)": a formula that is true where f is, and whose negation is true everywhere else.
 *
 * A comparison and its negation are both false where a side is undefined. So each comparison of f
 * is joined with the conditions under which its sides are defined. Where one of those conditions is
 * undefined itself, another one, further in, is plainly false. Hence the negation of them all holds
 * exactly where a side is undefined. */
#ifndef BW_DEFINED_H
#define BW_DEFINED_H

#include "core/model/formula.h"
#include "core/model/walk.h"

/* Scratch space that serves many calls. Set the first two members, and the rest to zero. */
typedef struct {
    bw_model *model;
    bw_formulas *formulas;
    size_t steps;                  /* of work so far, of BW_MAX_STEPS */
    bw_indices unvisited, choices; /* stacks of nodes */
    bw_indices visited_in;         /* by node: the last search that met it */
    uint32_t searches;
    bw_walk walk;
} bw_definedness;

/* A failure is noted in the formulas. */
bw_formula_id bw_formula_holds(bw_definedness *scratch, bw_formula_id formula);
/* What a partial operator needs of its operands; BW_NO_FORMULA if they surely have it. */
bw_formula_id bw_formula_of_domain(bw_definedness *scratch, bw_node node);
void bw_definedness_free(bw_definedness *scratch);

#endif
