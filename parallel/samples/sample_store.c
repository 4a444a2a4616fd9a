#include <stdlib.h>

#include "parallel/sampler.h"

size_t bw_sample_bytes(const bw_search *search)
{
    return sizeof(bw_sample) + search->strategy->metric->stride * sizeof(double);
}

bool bw_sample_store_init(bw_search *search)
{
    bw_sample_store *samples = &search->samples;
    samples->recalled = samples->head = bw_allocate(1, sizeof(bw_sample));
    samples->tree =
        (bw_kd_tree){search->problem->kernel, search->strategy->metric, .budget = &search->budget};
    atomic_init(&samples->indexed, samples->head);
    samples->indexing = (pthread_mutex_t)PTHREAD_MUTEX_INITIALIZER;
    samples->claims = bw_allocate((size_t)search->pool.workers, sizeof *samples->claims);
    return samples->head && samples->claims;
}

void bw_sample_store_free(bw_search *search)
{
    for (bw_sample *sample = search->samples.head, *next; sample; sample = next) {
        next = bw_next_sample(sample);
        free(sample);
    }
    free(search->samples.claims);
    free(atomic_load(&search->samples.first_solution));
    bw_kd_tree_free(&search->samples.tree);
}

void bw_sample_store_remember(bw_sample_store *samples, const bw_shape *shape, const bw_box *sample)
{
    double *x = atomic_load(&samples->first_solution) ? NULL : malloc(shape->variables * sizeof *x);
    if (!x)
        return;
    for (size_t v = 0; v < shape->variables; v++)
        x[v] = bw_middle(bw_meet(sample->x[v], bw_between(-DBL_MAX, DBL_MAX)));
    if (!atomic_compare_exchange_strong(&samples->first_solution, &(double *){NULL}, x))
        free(x);
}

bool bw_sample_store_recall(bw_search *search, const bw_box *box)
{
    bw_sample *sample = bw_budget_allocate(&search->budget, bw_sample_bytes(search));
    if (!sample)
        return false;
    bw_metric_centre(search->strategy->metric, box->x, sample->point);
    bw_sample_store_remember(&search->samples, &search->problem->shape, box);
    bw_append_sample(search->samples.recalled, sample);
    search->samples.recalled = sample;
    return true;
}

/* Among many workers, others hang samples during any search of the k-d tree. Those are compared one
 * by one, so that the race for the end of the list takes a moment, and not another search. */
bw_reception bw_sample_store_admit(const bw_sample_store *samples, bw_sample *sample, double least)
{
    const bw_kd_tree *tree = &samples->tree;
    bw_sample *seen = atomic_load(&samples->indexed);
    bw_near near;
    bw_kd_tree_expect(tree, sample->point);
    bw_kd_tree_search(tree, sample->point, 1, BW_USUAL_LEAVES, &near);
    double square = near.count ? near.squares[0] : INFINITY;
    do {
        for (bw_sample *next; (next = bw_next_sample(seen)); seen = next)
            square = bw_min(bw_metric_square(tree->metric, sample->point, next->point), square);
        if (seen->number >= samples->room || (seen->number && square <= least))
            return BW_REFUSED;
        sample->square = seen->number ? square : 0;
        if (samples->propose)
            return BW_PROPOSED;
    } while (!bw_append_sample(seen, sample));
    return BW_REPORTED;
}

/* A thread that loses its CPU while it indexes must not leave the others to aim blindly. */
bool bw_sample_store_index(bw_sample_store *samples, uint64_t number, bw_store *leaves,
                           double *seconds)
{
    const uint64_t indexed = atomic_load(&samples->indexed)->number;
    if (indexed >= number)
        return true;
    const double began = bw_now();
    if (number - indexed > bw_tolerable_lag(number))
        pthread_mutex_lock(&samples->indexing);
    else if (pthread_mutex_trylock(&samples->indexing))
        return true;
    bw_sample *next = bw_next_sample(atomic_load(&samples->indexed));
    for (; next; next = bw_next_sample(next)) {
        bw_kd_tree_restock(&samples->tree, leaves);
        if (!bw_kd_tree_add(&samples->tree, next->point))
            break;
        atomic_store_explicit(&samples->indexed, next, memory_order_release);
    }
    pthread_mutex_unlock(&samples->indexing);
    bw_charge(seconds, began);
    return !next;
}
