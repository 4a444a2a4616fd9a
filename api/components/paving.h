/* All the boxes of a run, kept in memory until it ends, since any later box may join two clusters.
 */
#ifndef BW_PAVING_H
#define BW_PAVING_H

#include <pthread.h>

#include "api/solver/group.h"
#include "strategies/reduce/box_tree.h"

typedef struct {
    bw_run *run;
    size_t columns;
    BW_ARRAY(bw_box_axis) axes; /* the variables of the projection, or all */
    int threads;
    double memory_limit;

    pthread_mutex_t lock;
    BW_ARRAY(double) numbers; /* its rows; dropped once they pass the limit */
    size_t count;             /* of the rows, dropped or not */
} bw_paving;

/* On failure the paving must still be freed. */
bool bw_paving_init(bw_paving *paving, bw_run *run, bw_error *error);
void bw_paving_free(bw_paving *paving);

/* Safe in several threads at once. Stops the search while there is still the time and the memory
 * to cluster its boxes. */
bool bw_paving_add(bw_paving *paving, const double *rows, size_t count, bw_error *error);
/* The same test alone, for a search whose boxes are mostly pending. */
void bw_paving_watch(bw_paving *paving);

/* Whether this many rows can be clustered within the limit, beside some other bytes. */
bool bw_paving_fits(const bw_paving *paving, size_t count, double other_bytes);
/* The same for the rows that it has, with the refusal. */
bool bw_paving_check_room(const bw_paving *paving, double other_bytes, bw_error *error);

#endif
