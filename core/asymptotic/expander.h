/* Judges a model's comparisons over a region that is described by a large parameter t, by their
 * series in t (core/asymptotic/series.h). Needs upward rounding. */
#ifndef BW_EXPANDER_H
#define BW_EXPANDER_H

#include "core/asymptotic/rules.h"
#include "core/contract/propagator.h"

/* The points of a box at which, for some t in the parameter's range, each scaled variable is t
 * times a number in its direction, and the pivot is sign * t^power. */
typedef struct {
    const bw_box *box;
    bw_parameter t;
    const bw_interval *directions; /* by variable, and empty if it is not scaled; or NULL */
    bw_node_id pivot;              /* or BW_NO_NODE */
    double sign, power;
} bw_region;

/* One thread's working memory. */
typedef struct {
    const bw_problem *problem;
    bw_scalar scalar;
    bw_indices nodes;     /* those of each comparison in turn, operands first */
    size_t *first_node;   /* by comparison, and one more */
    bw_expansion *values; /* by node */
    uint64_t *passes;     /* by node: the one in which it got its value */
    uint64_t pass;
    uint64_t work;      /* nodes expanded so far */
    bw_indices binding; /* the comparisons that count */
} bw_expander;

/* Returns false if memory runs out, or the model is too large. It must be freed in any case. */
bool bw_expander_init(bw_expander *expander, const bw_problem *problem);
void bw_expander_free(bw_expander *expander);

/* From now on, the comparisons that count are those that bind in this box. */
void bw_expander_bind(bw_expander *expander, bw_propagator *propagator, bw_box *box);

/* Whether it proves that the region holds no solution. Unless `variable` is SIZE_MAX, it tries only
 * the comparisons that read that. */
bool bw_refutes_region(bw_expander *expander, const bw_region *region, size_t variable);

/* Fills in `values` for the comparisons that count, with nothing scaled. */
void bw_expand_over_box(bw_expander *expander, const bw_box *box);
/* After a region was not refuted: makes sure of the `values` of a comparison's nodes. */
void bw_expand_comparison(bw_expander *expander, const bw_region *region, size_t comparison);

#endif
