/* What ranks tell each other without a pause: the best value proved, nogoods, and what has been
 * found, which spreading searches keep away from. News that comes late costs only time. */
#ifndef BW_NEWS_H
#define BW_NEWS_H

#include <pthread.h>

#include "parallel/cluster/messages.h"
#include "parallel/outbox.h"

typedef struct bw_cluster bw_cluster;

typedef struct {
    double upper_bound; /* the last passed on */
    uint64_t ring_cursor;
    double next_nogoods;
    bw_sink sink; /* the search's own */

    pthread_mutex_t lock;
    bw_bytes posted; /* by any worker, under the lock: rows, or proposals */
    bw_bytes letter;
} bw_news;

void bw_news_init(bw_cluster *cluster);
void bw_news_free(bw_news *news);

/* For any worker: adds both pieces to the next letter, or neither if memory runs out. */
void bw_news_post(bw_news *news, const void *first, size_t first_size, const void *second,
                  size_t second_size);

void bw_news_send(bw_cluster *cluster, double now);
void bw_news_read(bw_cluster *cluster, const bw_message *message);

#endif
