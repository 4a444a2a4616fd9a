/* Pending boxes that wait in the run file, so that a frontier need not fit in memory. The search
 * takes a few records of them whenever it runs out of work. */
#ifndef BW_BACKLOG_H
#define BW_BACKLOG_H

#include "io/run/snapshot.h"
#include "parallel/search.h"

typedef struct {
    bw_search *search;
    bw_log_reader reader;            /* with a descriptor that it does not own */
    bw_bytes boxes;                  /* of the record read last */
    bw_offsets records;              /* rising */
    BW_ARRAY(bw_pending_total) sums; /* by record: of it and all before it */
    bool is_used; /* then each snapshot must list the records, even if none is left */
} bw_backlog;

/* Starts from zeros. It reads through this descriptor, until the next call. */
void bw_backlog_attach(bw_backlog *backlog, bw_search *search, int descriptor, char *path);
void bw_backlog_free(bw_backlog *backlog);

/* Count each box of a record, and then add the record by its offset. That returns false if memory
 * runs out. */
void bw_backlog_count(bw_backlog *backlog, const bw_box *box);
bool bw_backlog_add(void *backlog, uint64_t offset);

bool bw_backlog_visit(bw_backlog *backlog, bw_box_visitor *visit, void *context, bw_error *error);

#endif
