/* The choices that decide which boxes a search produces. The order of the search is not one. */
#ifndef BW_STRATEGY_H
#define BW_STRATEGY_H

#include "strategies/sample/metric.h"

typedef enum {
    BW_SPLIT_AUTO,
    BW_SPLIT_LARGEST,
    BW_SPLIT_ROUND_ROBIN,
    BW_SPLIT_SMEAR,
    BW_SPLIT_TRISECT,
    BW_SPLIT_MULTI,
    BW_SPLIT_MULTI_HOLES
} bw_split_rule;

/* Bits of a set. The empty set is auto too. */
enum {
    BW_CONTRACT_AUTO = 1,
    BW_CONTRACT_HC4 = 2,
    BW_CONTRACT_BOX = 4,
    BW_CONTRACT_ACID = 8,
    BW_CONTRACT_NEWTON = 16,
    BW_CONTRACT_LINEAR = 32,
    BW_EXPENSIVE_CONTRACTORS = BW_CONTRACT_ACID | BW_CONTRACT_NEWTON | BW_CONTRACT_LINEAR
};

typedef struct bw_goal bw_goal;

typedef struct {
    double eps;
    double eps_max; /* 0 for eps */
    double gap;
    unsigned split;    /* a bw_split_rule */
    unsigned contract; /* BW_CONTRACT_ bits */
    unsigned explain;  /* a bw_filter */
    double explain_threshold;
    const double *hint; /* where the first local search starts; or NULL */
    bool no_eliminate;
    bool no_simplify;        /* the pieces of a plain split get every alternative back */
    bool lacks_slopes;       /* there is no room for derivatives, so what needs them is left out */
    bool keeps_relaxing;     /* under `auto`, by strategies/pilot.h */
    const bw_metric *metric; /* in which to spread samples; NULL if none are wanted */
    const bw_goal *goal;     /* by bw_goal_for */
    uint64_t seed;
    bool wants_volume;   /* strategies/goal/volume.h */
    bool wants_ranges;   /* strategies/goal/ranges.c */
    const double *units; /* by variable: in which eps and widths are measured; NULL for all 1 */
} bw_strategy;

static inline double bw_width_unit(const bw_strategy *strategy, size_t v)
{
    return strategy->units ? strategy->units[v] : 1;
}

static inline double bw_width_in_units(const bw_strategy *strategy, const bw_interval *x, size_t v)
{
    return strategy->units ? bw_width(x[v]) / strategy->units[v] : bw_width(x[v]);
}

static inline bool bw_contracts_by_auto(const bw_strategy *strategy)
{
    return strategy->contract <= BW_CONTRACT_AUTO;
}

#endif
