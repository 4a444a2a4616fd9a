#include <stdlib.h>

#include "parallel/cluster/cluster.h"
#include "strategies/goal/goal.h"

void bw_news_init(bw_news *news) { *news = (bw_news){INFINITY, .lock = PTHREAD_MUTEX_INITIALIZER}; }

void bw_news_free(bw_news *news)
{
    free(news->posted.at);
    free(news->message.at);
    pthread_mutex_destroy(&news->lock);
}

void bw_news_post(bw_news *news, const void *first, size_t first_size, const void *second,
                  size_t second_size)
{
    pthread_mutex_lock(&news->lock);
    if (BW_RESERVE(news->posted, first_size + second_size + 1)) {
        bw_bytes_add(&news->posted, first, first_size);
        bw_bytes_add(&news->posted, second, second_size);
    }
    pthread_mutex_unlock(&news->lock);
}

/* Each rank passes on what is new to it, so a better value floods the lifelines. */
static void send_upper_bound(bw_cluster *c)
{
    const double bound = bw_upper_bound(&c->search->task);
    if (bound < c->news.upper_bound)
        bw_cluster_send_along_lifelines(c, BW_TAG_UPPER_BOUND, &bound, sizeof bound);
    c->news.upper_bound = bound;
}

/* Likewise, whatever else the goal shares. */
static void send_goal_news(bw_cluster *c)
{
    const bw_task *task = &c->search->task;
    bw_bytes *message = &c->news.message;
    message->count = 0;
    if (task->strategy->goal->write_news)
        task->strategy->goal->write_news(task, &c->news.goal_version, message);
    if (message->count)
        bw_cluster_send_along_lifelines(c, BW_TAG_GOAL, message->at, message->count);
}

static void send_frontier_news(bw_cluster *c)
{
    bw_news *news = &c->news;
    bw_frontier *frontier = c->search->frontier;
    bw_bytes *message = &news->message;
    const bw_bytes empty = {message->at, 0, message->capacity};
    pthread_mutex_lock(&news->lock);
    *message = news->posted;
    news->posted = empty;
    pthread_mutex_unlock(&news->lock);
    if (!frontier->kind->write_news)
        return;
    const bw_audience audience = frontier->kind->write_news(frontier, message);
    if (message->count && audience == BW_TO_LEADER)
        bw_cluster_send(c, BW_LEADER, BW_TAG_FRONTIER, message->at, message->count);
    else if (message->count)
        (audience == BW_TO_ALL ? bw_cluster_send_to_all : bw_cluster_send_along_lifelines)(
            c, BW_TAG_FRONTIER, message->at, message->count);
}

void bw_news_send(bw_cluster *c)
{
    send_upper_bound(c);
    send_goal_news(c);
    send_frontier_news(c);
}

/* All ranks start with the same kind of frontier. One that has fallen back reads no news. */
void bw_news_read(bw_cluster *c, const bw_message *message)
{
    bw_frontier *frontier = c->search->frontier;
    if (message->tag == BW_TAG_UPPER_BOUND)
        bw_improve_upper_bound(&c->search->task, *(const double *)message->bytes);
    else if (message->tag == BW_TAG_GOAL)
        c->search->task.strategy->goal->read_news(&c->search->task, message->bytes, message->size);
    else if (frontier->kind->read_news)
        frontier->kind->read_news(frontier, message->bytes, message->size);
}
