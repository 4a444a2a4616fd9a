#include "api/delivery.h"

#include <stdlib.h>
#include <string.h>

#include "core/error.h"

void bw_delivery_init(bw_delivery *delivery, size_t variables)
{
    *delivery = (bw_delivery){1 + 2 * variables, .lock = PTHREAD_MUTEX_INITIALIZER};
}

void bw_delivery_free(bw_delivery *delivery)
{
    bw_box_file_free(delivery->file);
    free(delivery->first.at);
    pthread_mutex_destroy(&delivery->lock);
}

bool bw_delivery_keep(bw_delivery *delivery, const double *rows, size_t count)
{
    enum { KEPT_NUMBERS = 1 << 17 };
    size_t numbers = count * delivery->columns;
    if ((delivery->first.count >= KEPT_NUMBERS && !delivery->keeps_all) ||
        !BW_RESERVE(delivery->first, numbers)) {
        atomic_store(&delivery->has_enough, true);
        return !delivery->keeps_all;
    }
    memcpy(delivery->first.at + delivery->first.count, rows, numbers * sizeof *rows);
    delivery->first.count += numbers;
    return true;
}

bool bw_deliver(bw_delivery *delivery, const double *rows, size_t count, bw_error *error)
{
    bool is_kept = rows[0] != BW_PENDING && !atomic_load(&delivery->has_enough);
    if (is_kept || delivery->callback) {
        pthread_mutex_lock(&delivery->lock);
        const bool ok = !is_kept || bw_delivery_keep(delivery, rows, count);
        if (delivery->callback)
            delivery->callback(delivery->context, rows, count);
        pthread_mutex_unlock(&delivery->lock);
        if (!ok)
            return bw_fail_memory(error);
    }
    return !delivery->file || bw_box_file_write(delivery->file, rows, count, error);
}
