/* What a strategy comes to on one problem. The contractors and the split of `auto` are chosen here,
 * and the goal may adapt them. */
#ifndef BW_RECIPE_H
#define BW_RECIPE_H

#include "core/problem/problem.h"
#include "strategies/strategy.h"

/* How the real variable to split is chosen. */
typedef enum {
    BW_PICK_IN_TURN,
    BW_PICK_WIDEST,
    BW_PICK_WIDEST_FREE,       /* auxiliary variables last (core/problem/derivatives.h) */
    BW_PICK_BY_SMEAR_IF_LARGE, /* and the widest in a small box */
    BW_PICK_BY_SMEAR,
    BW_PICK_BY_BEND /* the smear of what the linear relaxation misses */
} bw_pick;

typedef struct {
    unsigned contractors;              /* BW_CONTRACT_ bits, without auto */
    bool relaxes_last;                 /* of the expensive contractors */
    bool uses_mean_value;              /* on inequalities */
    bool uses_mean_value_on_equations; /* uses it on the equations too */
    /* Where the equations are nearly linear, that form takes the place of propagation. */
    bool prefers_mean_value;
    bool proves; /* solutions of equations, by Newton's method */
    /* Looks for bounds where there are none, looks again where doubles fail, and gives up where
     * that is in vain. */
    bool handles_extremes;
    /* In a paving most boxes hold solutions, and no contractor can save them their splits. The
     * first few generations still get the expensive ones, which see clashes that propagation crawls
     * on. A pilot run may find that they pay throughout (strategies/pilot.h). */
    bool is_expensive_only_when_young;
    /* While a choice is open, the expensive contractors see too little of the model to pay. */
    bool waits_for_choices;
    bool must_shave;   /* even where that coarsens explanations */
    bool seeks_volume; /* the splits should decide as much of the domain as they can */
    bw_pick pick;
    /* Down to this share of eps, free variables are split before auxiliary ones. */
    double free_eps_share;
    bool keeps_smears;   /* something reads the chooser's scores */
    bool needs_slopes;   /* the goal cannot do without derivatives */
    bool needs_hessians; /* nor without second ones */
    bool is_predictable; /* a few random paths tell the size of the tree (strategies/pilot.h) */
} bw_recipe;

enum { BW_YOUNG_GENERATIONS = 6 };

bw_recipe bw_recipe_for(const bw_problem *problem, const bw_strategy *strategy);

/* Whether most boxes get a contractor that fills the lanes from one box. */
bool bw_is_expensive(const bw_problem *problem, const bw_strategy *strategy);

/* For a compiled problem: whether the strategy uses derivatives; and building those, with no
 * lifting that it will not use. */
bool bw_wants_slopes(const bw_problem *problem, const bw_strategy *strategy);
bool bw_add_slopes(bw_problem *problem, const bw_strategy *strategy);

#endif
