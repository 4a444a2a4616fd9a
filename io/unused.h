/* The warning of variables that nothing reads, which every reader gives at its own places. */
#ifndef BW_UNUSED_H
#define BW_UNUSED_H

#include "core/model/model.h"

/* The words by which that warning is known, and the one of an abbreviation. */
#define BW_UNUSED_ABBREVIATION "it names an expression, which is never used"
#define BW_UNUSED_WORDS "in no constraint or objective"

typedef struct {
    size_t count;
    uint32_t first;
    char text[280]; /* one sentence about all of them, without a place */
} bw_unused;

/* Returns false if memory runs out. */
bool bw_find_unused(const bw_model *model, bw_unused *unused);

#endif
