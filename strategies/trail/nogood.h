/* A nogood: bounds on a few variables within which no solution lies. It is true of the model, not
 * of a search, so any worker may use it on any box. */
#ifndef BW_NOGOOD_H
#define BW_NOGOOD_H

#include "core/explain/reason_store.h"

enum { BW_MAX_LITERALS = 24 };

/* This end of a box (bw_ends) is at most the value. */
typedef struct {
    uint64_t end;
    double value;
} bw_literal;

typedef struct {
    uint64_t count, author; /* of the literals; and the worker that learnt it */
    bw_literal literals[BW_MAX_LITERALS];
    /* What proves it: the words of a reason before its decisions. Its bounds are declared ones. */
    uint64_t grounds[];
} bw_nogood;

static inline size_t bw_nogood_words(const bw_layout *layout)
{
    return sizeof(bw_nogood) / sizeof(uint64_t) + layout->first_decision;
}

static inline bool bw_nogood_covers(const bw_nogood *nogood, const bw_box *box)
{
    for (size_t i = 0; i < nogood->count; i++)
        if (bw_ends(box)[nogood->literals[i].end] > nogood->literals[i].value)
            return false;
    return true;
}

#endif
