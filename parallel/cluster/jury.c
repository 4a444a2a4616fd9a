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
    c->jury = (bw_jury){search->samples.head};
    if (c->transport->rank == BW_LEADER)
        return;
    search->samples.room = UINT64_MAX;
    search->samples.propose = propose;
    search->samples.context = c;
}

static bool admit(bw_cluster *c, bw_sample *sample, double square)
{
    bw_sample_store *samples = &c->search->samples;
    bw_worker *first = c->search->workers[0];
    if (bw_sample_store_admit(samples, sample, bw_least_square(&first->sampler, square)) ==
        BW_REFUSED)
        return false;
    if (!bw_sample_store_index(samples, sample->number, &first->sampler.leaves,
                               &first->meter.exclusive))
        bw_search_stop(c->search, BW_MEMORY_LIMIT);
    return true;
}

static bw_sample *new_sample(bw_search *search)
{
    bw_sample *sample = bw_store_reserve(&search->seeds, 1)
                            ? bw_budget_allocate(&search->budget, bw_sample_bytes(search))
                            : NULL;
    if (!sample)
        bw_search_stop(search, BW_MEMORY_LIMIT);
    return sample;
}

void bw_jury_decide(bw_cluster *c, const char *proposals, size_t size)
{
    bw_search *search = c->search;
    bw_worker *first = search->workers[0];
    const bw_shape *shape = &search->problem->shape;
    bw_sample *sample;
    for (size_t at = 0; at < size && (sample = new_sample(search));
         at += sizeof(bw_interval) + shape->bytes) {
        const bw_interval *square = (const bw_interval *)(proposals + at);
        const bw_box *box = (const bw_box *)(square + 1);
        bw_metric_centre(search->strategy->metric, box->x, sample->point);
        if (!admit(c, sample, square->neg_lo)) {
            bw_budget_release(&search->budget, sample, bw_sample_bytes(search));
            continue;
        }
        bw_worker_may_report(first, 1); /* the sample store has no more room than the quota */
        bw_worker_report(first, bw_store_clone(&search->seeds, shape, box));
    }
    bw_outbox_flush(&first->outbox);
}

void bw_jury_announce(bw_cluster *c)
{
    bw_bytes *letter = &c->news.letter;
    letter->count = 0;
    for (bw_sample *next; letter->count < BW_MESSAGE_BYTES && (next = bw_next_sample(c->jury.told));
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
    bw_sample *sample;
    for (size_t at = 0; at < size && (sample = new_sample(c->search));
         at += sizeof(double) + point_bytes) {
        memcpy(&sample->square, samples + at, sizeof(double));
        memcpy(sample->point, samples + at + sizeof(double), point_bytes);
        bw_append_sample(c->jury.told, sample);
        c->jury.told = sample;
    }
}
