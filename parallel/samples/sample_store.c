#include "parallel/samples/sample_store.h"

#include <stdlib.h>

#include "parallel/stats.h"

bool bw_sample_store_init(bw_sample_store *store, const bw_problem *problem,
                          const bw_metric *metric, bw_budget *budget)
{
    bw_sample *head = bw_allocate(1, sizeof *head);
    *store = (bw_sample_store){head, head, .tree = {problem->kernel, metric, .budget = budget},
                               .indexed = head, .indexing = PTHREAD_MUTEX_INITIALIZER};
    return head != NULL;
}

void bw_sample_store_free(bw_sample_store *store)
{
    for (bw_sample *sample = store->head, *next; sample; sample = next) {
        next = bw_next_sample(sample);
        free(sample);
    }
    free(atomic_load(&store->first_solution));
    bw_kd_tree_free(&store->tree);
}

void bw_sample_store_remember(bw_sample_store *store, const bw_shape *shape, const bw_box *sample)
{
    double *x = atomic_load(&store->first_solution) ? NULL : malloc(shape->variables * sizeof *x);
    if (!x)
        return;
    for (size_t v = 0; v < shape->variables; v++)
        x[v] = bw_middle(bw_meet(sample->x[v], bw_between(-DBL_MAX, DBL_MAX)));
    if (!atomic_compare_exchange_strong(&store->first_solution, &(double *){NULL}, x))
        free(x);
}

bool bw_sample_store_recall(bw_sample_store *store, const bw_shape *shape, const bw_box *box)
{
    bw_sample *sample = bw_budget_allocate(store->tree.budget, bw_sample_bytes(store));
    if (!sample)
        return false;
    bw_metric_centre(store->tree.metric, box->x, sample->point);
    bw_sample_store_remember(store, shape, box);
    bw_append_sample(store->recalled, sample);
    store->recalled = sample;
    return true;
}

/* Among many workers, others append samples during any search of the k-d tree. Those are compared
 * one by one, so that the race for the end of the list takes a moment, and not another search. */
bw_reception bw_sample_store_admit(const bw_sample_store *store, bw_sample *sample, double least)
{
    const bw_kd_tree *tree = &store->tree;
    bw_sample *seen = atomic_load(&store->indexed);
    bw_near near;
    bw_kd_tree_expect(tree, sample->point);
    bw_kd_tree_search(tree, sample->point, 1, BW_USUAL_LEAVES, &near);
    double square = near.count ? near.squares[0] : INFINITY;
    do {
        for (bw_sample *next; (next = bw_next_sample(seen)); seen = next)
            square = bw_min(bw_metric_square(tree->metric, sample->point, next->point), square);
        if (seen->number >= store->room || (seen->number && square <= least))
            return BW_REFUSED;
        sample->square = seen->number ? square : 0;
        if (store->only_proposes)
            return BW_PROPOSED;
    } while (!bw_append_sample(seen, sample));
    return BW_REPORTED;
}

/* A thread that loses its CPU while it indexes must not leave the others to aim blindly. */
bool bw_sample_store_index(bw_sample_store *store, uint64_t number, bw_store *leaves,
                           double *seconds)
{
    const uint64_t indexed = atomic_load(&store->indexed)->number;
    if (indexed >= number)
        return true;
    const double began = bw_now();
    if (number - indexed > bw_tolerable_lag(number))
        pthread_mutex_lock(&store->indexing);
    else if (pthread_mutex_trylock(&store->indexing))
        return true;
    bw_sample *next = bw_next_sample(atomic_load(&store->indexed));
    for (; next; next = bw_next_sample(next)) {
        bw_kd_tree_restock(&store->tree, leaves);
        if (!bw_kd_tree_add(&store->tree, next->point))
            break;
        atomic_store_explicit(&store->indexed, next, memory_order_release);
    }
    pthread_mutex_unlock(&store->indexing);
    bw_charge(seconds, began);
    return !next;
}
