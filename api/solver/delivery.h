/* Where boxes go: to a file, to the caller's callback, and some of them to the summary. */
#ifndef BW_DELIVERY_H
#define BW_DELIVERY_H

#include <pthread.h>
#include <stdatomic.h>

#include "api/components/paving.h"
#include "api/solver/digest.h"
#include "api/solver/outliers.h"
#include "io/box_file.h"

typedef struct {
    size_t columns;
    bw_box_file *file;
    bw_box_callback *callback;
    void *context;
    /* Optional, with the same context: gets the numbers of each record of witnesses that is read.
     */
    void (*take_witnesses)(void *context, const double *numbers, size_t count);
    bw_outlier_finder *outliers; /* or NULL */
    BW_ARRAY(double) first;
    bool keeps_all;          /* in `first`: a sampling is judged by all its boxes */
    _Atomic bool has_enough; /* of the first boxes */
    _Atomic int copiers;     /* the threads that are filling their places in `first` */
    pthread_mutex_t lock;
    bw_digest digest;
    bw_paving *paving; /* if there is one, it gets the boxes in place of the file */
} bw_delivery;

static inline bool bw_wants_every_box(const bw_delivery *delivery)
{
    return delivery->file || delivery->callback || delivery->paving || delivery->outliers;
}

void bw_delivery_init(bw_delivery *delivery, size_t variables);
void bw_delivery_free(bw_delivery *delivery);

static inline const double *bw_first_rows(const bw_delivery *delivery, size_t *count)
{
    *count = delivery->first.count / delivery->columns;
    return delivery->first.at;
}

/* Adds to the first boxes, if there is room. Returns false if it drops any that it must keep. Not
 * safe in several threads. */
bool bw_delivery_keep(bw_delivery *delivery, const double *rows, size_t count);

/* Safe in several threads at once. The rows are all finished, or all pending. */
bool bw_deliver(bw_delivery *delivery, const double *rows, size_t count, bw_error *error);

#endif
