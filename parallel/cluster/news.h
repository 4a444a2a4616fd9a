/* What ranks tell each other without a pause: the upper bound of the objective, and whatever their
 * frontiers have to say, such as nogoods and samples. News that comes late costs only time. */
#ifndef BW_NEWS_H
#define BW_NEWS_H

#include <pthread.h>

#include "parallel/cluster/messages.h"

typedef struct bw_cluster bw_cluster;

typedef struct {
    double upper_bound; /* the last passed on */
    pthread_mutex_t lock;
    bw_bytes posted; /* by any worker, under the lock */
    bw_bytes message;
    uint64_t goal_version; /* of what the goal shares, as it was last sent */
} bw_news;

void bw_news_init(bw_news *news);
void bw_news_free(bw_news *news);

/* As `post` in parallel/peers.h. */
void bw_news_post(bw_news *news, const void *first, size_t first_size, const void *second,
                  size_t second_size);

void bw_news_send(bw_cluster *cluster);
void bw_news_read(bw_cluster *cluster, const bw_message *message);

#endif
