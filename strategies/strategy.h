/* The choices that decide which boxes a search produces. The order of the search is not one. */
#ifndef BW_STRATEGY_H
#define BW_STRATEGY_H

#include <stdbool.h>

typedef enum {
    BW_SPLIT_AUTO,
    BW_SPLIT_LARGEST,
    BW_SPLIT_ROUND_ROBIN,
    BW_SPLIT_SMEAR,
    BW_SPLIT_TRISECT
} bw_split_rule;

/* Bits of a set. The empty set is auto too. */
enum {
    BW_CONTRACT_AUTO = 1,
    BW_CONTRACT_HC4 = 2,
    BW_CONTRACT_BOX = 4,
    BW_CONTRACT_ACID = 8,
    BW_CONTRACT_NEWTON = 16,
    BW_CONTRACT_LINEAR = 32
};

/* The bytes of a box's memory. Run files keep them, so their places are fixed. */
enum { BW_REST_OF_LINEAR, BW_REST_OF_SHAVING, BW_REST_OF_NEWTON, BW_GENERATION, BW_EXTRA_SPLITS };

typedef struct {
    double eps;
    double eps_max;    /* 0 for eps */
    unsigned split;    /* a bw_split_rule */
    unsigned contract; /* BW_CONTRACT_ bits */
    bool no_eliminate;
    bool is_sampling; /* inner boxes are split down to eps like any other */
} bw_strategy;

#endif
