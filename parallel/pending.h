/* The unreported boxes of a search that is at a pause or not running, wherever they lie. */
#ifndef BW_PENDING_H
#define BW_PENDING_H

#include "parallel/search.h"

typedef void bw_box_visitor(void *context, const bw_box *box);

uint64_t bw_search_pending_count(bw_search *search);
void bw_search_visit_pending(bw_search *search, bw_box_visitor *visit, void *context);

/* The roots held back, among which some may be the same. */
size_t bw_search_root_count(const bw_search *search);
void bw_search_visit_roots(const bw_search *search, bw_box_visitor *visit, void *context);

/* Ends the spreading: deals the boxes of the coordinator and the dives out to the deques. If
 * memory runs out, it returns false and moves none. */
bool bw_search_move_to_pool(bw_search *search);

/* One of `parts` parts of the pending boxes, each box with a bound on its squared distance from the
 * nearest eps-box. Threads may visit parts at the same time. */
typedef void bw_key_visitor(void *context, const bw_box *box, double key);
void bw_search_visit_part(bw_search *search, int part, int parts, bw_key_visitor *visit,
                          void *context);

#endif
