#include <stdlib.h>

#include "parallel/cluster/cluster.h"
#include "parallel/worker.h"

/* A proposal is the sample's squared distance, in a slot that keeps the box after it aligned. */
static void propose(void *context, const bw_box *box, double square)
{
    bw_cluster *c = context;
    bw_news_post(&c->news, &(bw_interval){square, 0}, sizeof(bw_interval), box,
                 c->search->problem->shape.bytes);
}

void bw_jury_init(bw_cluster *c)
{
    bw_search *search = c->search;
    c->jury = (bw_jury){search->gallery.entrance};
    if (c->transport->rank == BW_LEADER)
        return;
    search->gallery.room = UINT64_MAX;
    search->gallery.propose = propose;
    search->gallery.context = c;
}

static bool admit(bw_cluster *c, bw_exhibit *exhibit, double square)
{
    bw_gallery *gallery = &c->search->gallery;
    bw_worker *first = c->search->workers[0];
    if (bw_gallery_admit(gallery, exhibit, bw_least_square(&first->sampler, square)) == BW_REFUSED)
        return false;
    if (!bw_gallery_index(gallery, exhibit->number, &first->sampler.leaves,
                          &first->meter.exclusive))
        bw_search_stop(c->search, BW_MEMORY_LIMIT);
    return true;
}

static bw_exhibit *new_exhibit(bw_search *search)
{
    bw_exhibit *exhibit = bw_store_reserve(&search->seeds, 1)
                              ? bw_budget_allocate(&search->budget, bw_exhibit_bytes(search))
                              : NULL;
    if (!exhibit)
        bw_search_stop(search, BW_MEMORY_LIMIT);
    return exhibit;
}

void bw_jury_decide(bw_cluster *c, const char *proposals, size_t size)
{
    bw_search *search = c->search;
    bw_worker *first = search->workers[0];
    const bw_shape *shape = &search->problem->shape;
    bw_exhibit *exhibit;
    for (size_t at = 0; at < size && (exhibit = new_exhibit(search));
         at += sizeof(bw_interval) + shape->bytes) {
        const bw_interval *square = (const bw_interval *)(proposals + at);
        const bw_box *box = (const bw_box *)(square + 1);
        bw_metric_centre(search->strategy->metric, box->x, exhibit->point);
        if (!admit(c, exhibit, square->neg_lo)) {
            bw_budget_release(&search->budget, exhibit, bw_exhibit_bytes(search));
            continue;
        }
        bw_worker_may_report(first, 1); /* the gallery has no more room than the quota */
        bw_worker_report(first, bw_store_clone(&search->seeds, shape, box));
    }
    bw_outbox_flush(&first->outbox);
}

void bw_jury_announce(bw_cluster *c)
{
    bw_bytes *letter = &c->news.letter;
    letter->count = 0;
    for (bw_exhibit *next;
         letter->count < BW_LETTER_BYTES && (next = bw_next_exhibit(c->jury.told));
         c->jury.told = next) {
        const size_t point_bytes = c->search->strategy->metric->stride * sizeof(double);
        if (!BW_RESERVE(*letter, sizeof next->square + point_bytes + 1)) {
            c->lacks_memory = true;
            return;
        }
        bw_bytes_add(letter, &next->square, sizeof next->square);
        bw_bytes_add(letter, next->point, point_bytes);
    }
    if (letter->count)
        bw_cluster_send_to_all(c, BW_TAG_SAMPLES, letter->at, letter->count);
}

void bw_jury_hear(bw_cluster *c, const char *samples, size_t size)
{
    const size_t point_bytes = c->search->strategy->metric->stride * sizeof(double);
    bw_exhibit *exhibit;
    for (size_t at = 0; at < size && (exhibit = new_exhibit(c->search));
         at += sizeof(double) + point_bytes) {
        memcpy(&exhibit->square, samples + at, sizeof(double));
        memcpy(exhibit->point, samples + at + sizeof(double), point_bytes);
        bw_hang(c->jury.told, exhibit);
        c->jury.told = exhibit;
    }
}
