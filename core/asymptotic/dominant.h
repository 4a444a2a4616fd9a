/* Refutes a box in which terms overflow or have a pole, by factoring out the dominant one.
 *
 * The trouble comes from some subexpression that is large, or small: the base of a power, a
 * divisor, or the operand of exp or ln. Its size, or the reciprocal of that, is made the parameter
 * of a series (core/asymptotic/series.h), once for each of its signs. */
#ifndef BW_DOMINANT_H
#define BW_DOMINANT_H

#include "core/asymptotic/expander.h"

/* Both work with the comparisons that the expander is bound to. */
bool bw_refutes_by_dominant_term(bw_expander *expander, const bw_box *box);

/* For an epigraph form: whether the objective falls without bound toward a pole in the box. */
bool bw_falls_at_pole(bw_expander *expander, const bw_box *box);

#endif
