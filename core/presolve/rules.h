/* The rules of presolve. Each returns false if memory runs out or a graph reaches its limits. */
#ifndef BW_PRESOLVE_RULES_H
#define BW_PRESOLVE_RULES_H

#include "core/model/model.h"
#include "core/relax/flatten.h"

typedef struct {
    bw_model *model;  /* a copy, which the rules change */
    bw_graph scratch; /* a copy of its graph, for arithmetic whose results no constraint needs */
    bw_walk walk;
    bw_addends addends;
    bool has_changed;
} bw_presolver;

/* Whether the comparison reads a variable, and stands under no choice. */
static inline bool bw_always_binds(const bw_model *model, const bw_comparison *comparison)
{
    return comparison->guard == BW_TRUNK &&
           !bw_graph_constant(&model->graph, comparison->expression);
}

/* It becomes 0 <= 0, so that the others keep their numbers. */
static inline void bw_drop_comparison(bw_presolver *p, bw_comparison *comparison)
{
    comparison->expression = comparison->bound = BW_ZERO_NODE;
    comparison->relation = BW_AT_MOST;
    p->has_changed = true;
}

/* f <= b and f >= b, however each is scaled and arranged, become f = b. */
bool bw_merge_inequalities(bw_presolver *presolver);

/* Where an equation or a domain defines a variable, the other constraints read its definition. */
bool bw_substitute_variables(bw_presolver *presolver);

/* Drops each equation that is a linear combination of earlier ones. */
bool bw_drop_dependent_equations(bw_presolver *presolver);

/* Where an equation has most of its many terms in common with an earlier one, subtracts that. */
bool bw_shorten_equations(bw_presolver *presolver);

/* Marks the variables whose value is a known double, and which no constraint need read. */
bool bw_fix_variables(bw_presolver *presolver);

#endif
