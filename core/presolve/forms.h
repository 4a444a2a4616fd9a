/* Comparisons as linear forms over atoms, which are the subexpressions that are not sums. So
 * 2*x^2 + 2*y = 2 and x^2 + y = 1 are seen to be multiples of each other.
 *
 * A factor is kept as a constant of the scratch graph, and as its residue modulo a prime. Residues
 * are cheap, and point out what may cancel. Only exact arithmetic on the constants proves it. */
#ifndef BW_FORMS_H
#define BW_FORMS_H

#include "core/presolve/rules.h"

typedef struct {
    bw_node_id atom; /* BW_ONE_NODE for the constant term */
    bw_node_id factor;
    uint32_t residue;
} bw_term;

/* A stretch of the terms, whose atoms rise. It is the comparison's expression less its bound. */
typedef struct {
    uint32_t comparison;
    size_t first, past;
} bw_form;

typedef struct {
    BW_ARRAY(bw_term) terms;
    BW_ARRAY(bw_form) forms;
} bw_forms;

/* Lists the equations that always bind, or else such inequalities as are not strict. A comparison
 * is defined wherever all the atoms of its form are. `forms` starts from zeros. */
bool bw_list_forms(bw_presolver *presolver, bool of_equations, bw_forms *forms);
void bw_forms_free(bw_forms *forms);

/* The term with this atom; or another one, if the form lacks it. The form must not be empty. */
const bw_term *bw_find_term(const bw_forms *forms, bw_form form, bw_node_id atom);

/* The quotient modulo the prime. */
uint32_t bw_residue_ratio(uint32_t dividend, uint32_t divisor);

/* Subtracts from `form` the multiple of `other` that cancels `atom`, which both must have. The new
 * terms are appended. Without a graph, it computes the residues alone. */
bool bw_cancel_atom(bw_forms *forms, bw_form *form, bw_form other, bw_node_id atom,
                    bw_graph *graph);

#endif
