/* k-relevant explanations: the deductions that retractions have undone, kept with their reasons to
 * tell what would follow if the constraints came back. */
#ifndef BW_RELEVANT_H
#define BW_RELEVANT_H

#include "core/base/array.h"

/* A lost event is kept while at most this many retracted constraints are in its reason. */
enum { BW_RELEVANCE = 2 };

#define BW_CONTRADICTION SIZE_MAX

typedef struct {
    size_t slot; /* of the reason store, or BW_CONTRADICTION */
    double value;
    uint32_t absent[BW_RELEVANCE], absent_count; /* the retracted constraints that it needs */
} bw_relevant_explanation;

typedef struct {
    size_t words; /* of a reason */
    BW_ARRAY(bw_relevant_explanation) list;
    BW_ARRAY(uint64_t) reasons;
} bw_relevant_store;

static inline uint64_t *bw_relevant_reason(const bw_relevant_store *relevant, size_t i)
{
    return relevant->reasons.at + i * relevant->words;
}

/* Does nothing if there is no room, which costs only a less complete answer. */
void bw_keep(bw_relevant_store *relevant, bw_relevant_explanation explanation,
             const uint64_t *reason);
/* The last one takes its place. */
void bw_forget(bw_relevant_store *relevant, size_t i);
void bw_relevant_store_free(bw_relevant_store *relevant);

#endif
