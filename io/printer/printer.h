/* The printer: Minibex for a model that was read from another format, built by calls or changed.
 * Run files and other ranks get a model as that text.
 *
 * Reading the text back gives the same variables, parts, branches and comparisons, over a graph
 * that is equal node for node. So it gives the same tapes, and the same paving. What it loses is
 * the grouping by loops: each pass of a constraint becomes a constraint, named as in "route(3)".
 *
 * A model with quantifiers gets there the other way round: it takes the graph and the bodies that
 * its text reads as. */
#ifndef BW_PRINTER_H
#define BW_PRINTER_H

#include "core/model/model.h"

/* Puts the model in normal form (core/model/normal.h), and sets its `source`. A constraint that has
 * no quotation gets its printed formula. Call under rounding to nearest. After a failure the model
 * must be destroyed. */
bool bw_print_model(bw_model *model, bw_error *error);

#endif
