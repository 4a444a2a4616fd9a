/* A worker's part in a search with explanations: it takes one box from the pool, and searches it
 * on a trail. It hands back what is left for a pause, or for a worker that has nothing. */
#ifndef BW_EXPLAINER_H
#define BW_EXPLAINER_H

#include "parallel/search.h"
#include "strategies/trail/trail.h"

typedef struct {
    bw_trail trail;
    uint64_t *nogoods; /* the latest from the nogood ring, in a ring */
    uint64_t nogood_count, cursor;
} bw_explainer;

/* On failure the explainer must still be freed. */
bool bw_explainer_init(bw_explainer *explainer, bw_search *search, bw_examiner *examiner);
void bw_explainer_free(bw_explainer *explainer);

/* Works until the search wants a pause. Needs upward rounding. */
void bw_worker_explain(bw_worker *worker);

/* At a pause, or after the run: merges what each worker's refutations rest on into search->blame.
 */
void bw_search_merge_blame(bw_search *search);
uint64_t bw_search_usage(const bw_search *search, size_t part);
/* The most that the workers' reason stores have held. */
uint64_t bw_search_explanation_bytes(const bw_search *search);

#endif
