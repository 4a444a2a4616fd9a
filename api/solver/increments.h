/* Incremental snapshots. Most boxes of a large frontier wait in their deques for a long time. A
 * snapshot need not write those again: it lists the records of the run file that already hold them.
 */
#ifndef BW_INCREMENTS_H
#define BW_INCREMENTS_H

#include "io/run/snapshot.h"
#include "parallel/search.h"

/* Records of equal length, which hold consecutive boxes of one deque. */
typedef struct {
    int64_t first; /* the place in the deque of the first record's first box */
    bw_offsets records;
} bw_saved_boxes;

/* Starts from zeros. */
typedef struct {
    BW_ARRAY(bw_saved_boxes) deques;
    uint64_t added, dropped; /* bytes of records, by the last update */
} bw_increments;

void bw_increments_free(bw_increments *increments);

/* These are for a pause, and for a frontier that shows its deques.
 *
 * Forgets each record of which a box has left its deque, and writes the newer boxes as far as they
 * fill whole records. Appends the offsets of all its records to `listed`, and sorts that. */
bool bw_increments_update(bw_increments *increments, bw_search *search, bw_log_writer *log,
                          bw_offsets *listed, bw_error *error);
/* After that: the pending boxes that are in none of those records. */
void bw_increments_visit_rest(const bw_increments *increments, bw_search *search,
                              bw_box_visitor *visit, void *context);

/* The records that were `listed` have been copied to another file, and are at these offsets. */
void bw_increments_move(bw_increments *increments, const bw_offsets *listed, const uint64_t *moved);

#endif
