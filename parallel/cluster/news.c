#include <stdlib.h>

#include "parallel/cluster/cluster.h"

/* Workers try only the latest nogoods, so older ones are not worth a letter. */
enum { NOGOODS_A_LETTER = 32 };
#define NOGOOD_SECONDS 1e-3
#define FOREIGN_AUTHOR UINT64_MAX

static size_t row_bytes(const bw_search *search)
{
    return (1 + 2 * search->problem->stated) * sizeof(double);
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

static bool tap_rows(void *context, const double *rows, size_t count, bw_error *error)
{
    bw_cluster *c = context;
    if (c->search->is_spreading)
        bw_news_post(&c->news, rows, count * row_bytes(c->search), "", 0);
    return c->news.sink.accept(c->news.sink.context, rows, count, error);
}

void bw_news_init(bw_cluster *c)
{
    bw_search *search = c->search;
    c->news = (bw_news){INFINITY, .sink = search->sink, .lock = PTHREAD_MUTEX_INITIALIZER};
    if (search->is_projecting)
        bw_jury_init(c);
    else
        search->sink = (bw_sink){tap_rows, c};
}

void bw_news_free(bw_news *news)
{
    free(news->posted.at);
    free(news->letter.at);
    pthread_mutex_destroy(&news->lock);
}

/* Each rank passes on what is new to it, so a better value floods the lifelines. */
static void send_upper_bound(bw_cluster *c)
{
    const double upper_bound = atomic_load(&c->search->upper_bound);
    if (upper_bound < c->news.upper_bound)
        bw_cluster_send_along_lifelines(c, BW_TAG_UPPER_BOUND, &upper_bound, sizeof upper_bound);
    c->news.upper_bound = upper_bound;
}

static void read_upper_bound(bw_search *search, double value)
{
    for (double upper_bound = atomic_load(&search->upper_bound);
         value < upper_bound &&
         !atomic_compare_exchange_weak(&search->upper_bound, &upper_bound, value);) {
    }
}

static void send_nogoods(bw_cluster *c, double now)
{
    bw_news *news = &c->news;
    bw_nogood_ring *ring = &c->search->ring;
    const size_t bytes = ring->words * sizeof(uint64_t), most = NOGOODS_A_LETTER * bytes;
    news->letter.count = 0;
    if (now < news->next_nogoods || !BW_RESERVE(news->letter, most + bytes))
        return;
    news->next_nogoods = now + NOGOOD_SECONDS;
    /* The letter is a ring, with one more place to read into. */
    bw_nogood *next = (bw_nogood *)(news->letter.at + most);
    size_t size = 0;
    while (bw_nogood_ring_read(ring, &news->ring_cursor, next))
        if (next->author != FOREIGN_AUTHOR) {
            next->author = FOREIGN_AUTHOR;
            memcpy(news->letter.at + size % most, next, bytes);
            size += bytes;
        }
    if (size)
        bw_cluster_send_along_lifelines(c, BW_TAG_NOGOODS, news->letter.at,
                                        size < most ? size : most);
}

static void read_nogoods(bw_nogood_ring *ring, const char *bytes, size_t size)
{
    for (size_t at = 0; at < size; at += ring->words * sizeof(uint64_t))
        bw_nogood_ring_publish(ring, (const bw_nogood *)(bytes + at));
}

/* Rows go to all, and proposals to the leader. */
static void send_posted(bw_cluster *c)
{
    bw_news *news = &c->news;
    const bw_bytes empty = {news->letter.at, 0, news->letter.capacity};
    pthread_mutex_lock(&news->lock);
    news->letter = news->posted;
    news->posted = empty;
    pthread_mutex_unlock(&news->lock);
    if (news->letter.count && c->search->is_projecting)
        bw_cluster_send(c, BW_LEADER, BW_TAG_PROPOSALS, news->letter.at, news->letter.count);
    else if (news->letter.count)
        bw_cluster_send_to_all(c, BW_TAG_FOUND, news->letter.at, news->letter.count);
}

void bw_news_send(bw_cluster *c, double now)
{
    send_upper_bound(c);
    if (c->search->blame && !c->search->plan.no_share)
        send_nogoods(c, now);
    send_posted(c);
    if (c->search->is_projecting && c->transport->rank == BW_LEADER)
        bw_jury_announce(c);
}

void bw_news_read(bw_cluster *c, const bw_message *message)
{
    bw_search *search = c->search;
    switch (message->tag) {
    case BW_TAG_UPPER_BOUND: read_upper_bound(search, *(const double *)message->bytes); break;
    case BW_TAG_NOGOODS: read_nogoods(&search->ring, message->bytes, message->size); break;
    case BW_TAG_FOUND:
        /* Without memory for them, the boxes only spread less well. */
        bw_search_keep_away(search, message->bytes, message->size / row_bytes(search));
        break;
    case BW_TAG_PROPOSALS: bw_jury_decide(c, message->bytes, message->size); break;
    default: bw_jury_hear(c, message->bytes, message->size);
    }
}
