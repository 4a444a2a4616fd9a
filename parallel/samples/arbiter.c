#include "parallel/samples/arbiter.h"

#include "parallel/samples/sampler.h"

enum { MOST_NEWS_BYTES = 1 << 20 };

static size_t point_bytes(const bw_sampling *s)
{
    return s->store.tree.metric->stride * sizeof(double);
}

void bw_arbiter_follow(bw_frontier *f) { ((bw_sampling *)f)->store.only_proposes = true; }

/* The leader's news is its new samples, each a squared distance and a point. What it has no memory
 * for goes the next time. The others' news is the proposals that their workers have posted. */
bw_audience bw_arbiter_write_news(bw_frontier *f, bw_bytes *news)
{
    bw_sampling *s = (bw_sampling *)f;
    if (s->store.only_proposes)
        return BW_TO_LEADER;
    for (bw_sample *next; news->count < MOST_NEWS_BYTES && (next = bw_next_sample(s->announced)) &&
                          BW_RESERVE(*news, sizeof next->square + point_bytes(s) + 1);
         s->announced = next) {
        bw_bytes_add(news, &next->square, sizeof next->square);
        bw_bytes_add(news, next->point, point_bytes(s));
    }
    return BW_TO_ALL;
}

/* With room for its box. */
static bw_sample *new_sample(bw_sampling *s)
{
    bw_search *search = s->base.base.search;
    bw_sample *sample = bw_store_reserve(&search->seeds, 1)
                            ? bw_budget_allocate(&search->budget, bw_sample_bytes(&s->store))
                            : NULL;
    if (!sample)
        bw_search_stop(search, BW_MEMORY_LIMIT);
    return sample;
}

/* The first worker reports those that are accepted. */
static void decide(bw_sampling *s, const char *proposals, size_t size)
{
    bw_search *search = s->base.base.search;
    bw_worker *w = search->workers[0];
    bw_sampler *first = bw_local_state(w);
    const bw_shape *shape = &search->task.problem->shape;
    bw_sample *sample;
    for (size_t at = 0; at < size && (sample = new_sample(s));
         at += sizeof(bw_proposal) + shape->bytes) {
        const bw_proposal *proposal = (const bw_proposal *)(proposals + at);
        const bw_box *proposed = (const bw_box *)(proposal + 1);
        bw_metric_centre(s->store.tree.metric, proposed->x, sample->point);
        if (bw_sample_store_admit(&s->store, sample, bw_least_square(first, proposal->square)) ==
            BW_REFUSED) {
            bw_budget_release(&search->budget, sample, bw_sample_bytes(&s->store));
            continue;
        }
        if (!bw_sample_store_index(&s->store, sample->number, &first->leaves, &w->meter.exclusive))
            bw_search_stop(search, BW_MEMORY_LIMIT);
        bw_box *box = bw_store_clone(&search->seeds, shape, proposed);
        bw_worker_may_report(w, 1); /* the store has no more room than the quota */
        bw_worker_report(w, &box, 1);
    }
    bw_outbox_flush(&w->outbox);
}

static void append_announced(bw_sampling *s, const char *samples, size_t size)
{
    bw_sample *sample;
    for (size_t at = 0; at < size && (sample = new_sample(s));
         at += sizeof sample->square + point_bytes(s)) {
        memcpy(&sample->square, samples + at, sizeof sample->square);
        memcpy(sample->point, samples + at + sizeof sample->square, point_bytes(s));
        bw_append_sample(s->announced, sample);
        s->announced = sample;
    }
}

void bw_arbiter_read_news(bw_frontier *f, const char *news, size_t size)
{
    bw_sampling *s = (bw_sampling *)f;
    (s->store.only_proposes ? append_announced : decide)(s, news, size);
}
