/* A model with some variables held at values, and presolved for those.
 *
 * A solution can be hard to prove where it is degenerate: a switch that is off turns two
 * inequalities into an equation, and a flow of zero makes one balance repeat another. With those
 * values put in, presolve finds the equation and drops the repeat. Each solution of the result is
 * one of the model, where a fixed variable takes some value of its domain. That is a point, or the
 * doubles around a rational. */
#ifndef BW_RESTRICT_H
#define BW_RESTRICT_H

#include "core/model/model.h"

/* Holds each variable whose interval is one of its values, unless it takes them from a set. NULL if
 * memory runs out. Call under rounding to nearest. */
bw_model *bw_restrict(const bw_model *model, const bw_interval *x);

#endif
