#include "api/solver/delivery.h"

#include <sched.h>
#include <stdlib.h>
#include <string.h>

#include "core/base/error.h"

void bw_delivery_init(bw_delivery *delivery, size_t variables)
{
    *delivery = (bw_delivery){1 + 2 * variables, .lock = PTHREAD_MUTEX_INITIALIZER};
}

void bw_delivery_free(bw_delivery *delivery)
{
    bw_box_file_free(delivery->file);
    free(delivery->first.at);
    bw_outlier_finder_free(delivery->outliers);
    bw_digest_free(&delivery->digest);
    pthread_mutex_destroy(&delivery->lock);
}

/* Where these numbers go among the first boxes, or NULL if they are dropped. */
static double *claim_place(bw_delivery *delivery, size_t numbers)
{
    enum { KEPT_NUMBERS = 1 << 17 };
    while (delivery->first.count + numbers > delivery->first.capacity &&
           atomic_load(&delivery->copiers))
        sched_yield(); /* growing may move the array from under them */
    if ((delivery->first.count >= KEPT_NUMBERS && !delivery->keeps_all) ||
        !BW_RESERVE(delivery->first, numbers)) {
        atomic_store(&delivery->has_enough, true);
        return NULL;
    }
    delivery->first.count += numbers;
    return delivery->first.at + delivery->first.count - numbers;
}

static bool fill(const bw_delivery *delivery, double *place, const double *rows, size_t count)
{
    if (place)
        memcpy(place, rows, count * delivery->columns * sizeof *rows);
    return place || !delivery->keeps_all;
}

bool bw_delivery_keep(bw_delivery *delivery, const double *rows, size_t count)
{
    return !count || fill(delivery, claim_place(delivery, count * delivery->columns), rows, count);
}

/* New memory is slow to touch, so the copy is made outside the lock. */
static bool keep_beside_others(bw_delivery *delivery, const double *rows, size_t count)
{
    pthread_mutex_lock(&delivery->lock);
    double *place = claim_place(delivery, count * delivery->columns);
    atomic_fetch_add(&delivery->copiers, 1);
    pthread_mutex_unlock(&delivery->lock);
    const bool ok = fill(delivery, place, rows, count);
    atomic_fetch_sub(&delivery->copiers, 1);
    return ok;
}

/* The callback runs in one thread at a time, and sees the first boxes whole. */
static bool keep_and_call(bw_delivery *delivery, const double *rows, size_t count, bool is_kept)
{
    pthread_mutex_lock(&delivery->lock);
    const bool ok = !is_kept || bw_delivery_keep(delivery, rows, count);
    delivery->callback(delivery->context, rows, count);
    pthread_mutex_unlock(&delivery->lock);
    return ok;
}

bool bw_deliver(bw_delivery *delivery, const double *rows, size_t count, bw_error *error)
{
    if (rows[0] != BW_PENDING)
        bw_digest_add(&delivery->digest, rows, count);
    if (delivery->outliers)
        bw_test_suspects(delivery->outliers, rows, count);
    const bool is_kept = rows[0] != BW_PENDING && !atomic_load(&delivery->has_enough);
    const bool ok = delivery->callback ? keep_and_call(delivery, rows, count, is_kept)
                                       : !is_kept || keep_beside_others(delivery, rows, count);
    if (!ok)
        return bw_fail_memory(error);
    if (delivery->paving)
        return bw_paving_add(delivery->paving, rows, count, error);
    return !delivery->file || bw_box_file_write(delivery->file, rows, count, error);
}
