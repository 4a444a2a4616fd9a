/* The values behind the table of options. Zero stands for the default throughout. */
#ifndef BW_OPTIONS_H
#define BW_OPTIONS_H

#include "parallel/search.h"

struct bw_options {
    bw_strategy strategy;
    bw_plan plan;
    unsigned isa; /* a bw_isa */
};

#endif
