/* What retractions have undone, kept to tell what would follow if the constraints came back. */
#ifndef BW_KEEPSAKES_H
#define BW_KEEPSAKES_H

#include "core/array.h"

/* A lost event is kept while at most this many retracted constraints are in its reason. */
enum { BW_RELEVANCE = 2 };

#define BW_CONTRADICTION SIZE_MAX

typedef struct {
    size_t slot; /* of the ledger, or BW_CONTRADICTION */
    double value;
    uint32_t absent[BW_RELEVANCE], absent_count; /* the retracted constraints that it needs */
} bw_keepsake;

typedef struct {
    size_t words; /* of a reason */
    BW_ARRAY(bw_keepsake) list;
    BW_ARRAY(uint64_t) reasons;
} bw_keepsakes;

static inline uint64_t *bw_keepsake_reason(const bw_keepsakes *keepsakes, size_t i)
{
    return keepsakes->reasons.at + i * keepsakes->words;
}

/* Does nothing if there is no room, which costs only a less complete answer. */
void bw_keep(bw_keepsakes *keepsakes, bw_keepsake keepsake, const uint64_t *reason);
/* The last one takes its place. */
void bw_forget(bw_keepsakes *keepsakes, size_t i);
void bw_keepsakes_free(bw_keepsakes *keepsakes);

#endif
