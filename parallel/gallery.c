#include <stdlib.h>

#include "parallel/sampler.h"

size_t bw_exhibit_bytes(const bw_search *search)
{
    return sizeof(bw_exhibit) + search->strategy->metric->stride * sizeof(double);
}

bool bw_gallery_init(bw_search *search)
{
    bw_gallery *gallery = &search->gallery;
    gallery->recalled = gallery->entrance = bw_allocate(1, sizeof(bw_exhibit));
    gallery->atlas =
        (bw_atlas){search->problem->kernel, search->strategy->metric, .budget = &search->budget};
    atomic_init(&gallery->indexed, gallery->entrance);
    gallery->indexing = (pthread_mutex_t)PTHREAD_MUTEX_INITIALIZER;
    gallery->claims = bw_allocate((size_t)search->pool.workers, sizeof *gallery->claims);
    return gallery->entrance && gallery->claims;
}

void bw_gallery_free(bw_search *search)
{
    for (bw_exhibit *exhibit = search->gallery.entrance, *next; exhibit; exhibit = next) {
        next = bw_next_exhibit(exhibit);
        free(exhibit);
    }
    free(search->gallery.claims);
    free(atomic_load(&search->gallery.first_solution));
    bw_atlas_free(&search->gallery.atlas);
}

void bw_gallery_remember(bw_gallery *gallery, const bw_shape *shape, const bw_box *sample)
{
    double *x = atomic_load(&gallery->first_solution) ? NULL : malloc(shape->variables * sizeof *x);
    if (!x)
        return;
    for (size_t v = 0; v < shape->variables; v++)
        x[v] = bw_middle(bw_meet(sample->x[v], bw_between(-DBL_MAX, DBL_MAX)));
    if (!atomic_compare_exchange_strong(&gallery->first_solution, &(double *){NULL}, x))
        free(x);
}

bool bw_gallery_recall(bw_search *search, const bw_box *box)
{
    bw_exhibit *exhibit = bw_budget_allocate(&search->budget, bw_exhibit_bytes(search));
    if (!exhibit)
        return false;
    bw_metric_centre(search->strategy->metric, box->x, exhibit->point);
    bw_gallery_remember(&search->gallery, &search->problem->shape, box);
    bw_hang(search->gallery.recalled, exhibit);
    search->gallery.recalled = exhibit;
    return true;
}

/* Among many workers, others hang samples during any search of the atlas. Those are compared one by
 * one, so that the race for the end of the list takes a moment, and not another search. */
bw_reception bw_gallery_admit(const bw_gallery *gallery, bw_exhibit *exhibit, double least)
{
    const bw_atlas *atlas = &gallery->atlas;
    bw_exhibit *seen = atomic_load(&gallery->indexed);
    bw_near near;
    bw_atlas_expect(atlas, exhibit->point);
    bw_atlas_search(atlas, exhibit->point, 1, BW_USUAL_LEAVES, &near);
    double square = near.count ? near.squares[0] : INFINITY;
    do {
        for (bw_exhibit *next; (next = bw_next_exhibit(seen)); seen = next)
            square = bw_min(bw_metric_square(atlas->metric, exhibit->point, next->point), square);
        if (seen->number >= gallery->room || (seen->number && square <= least))
            return BW_REFUSED;
        exhibit->square = seen->number ? square : 0;
        if (gallery->propose)
            return BW_PROPOSED;
    } while (!bw_hang(seen, exhibit));
    return BW_REPORTED;
}

/* A thread that loses its CPU while it indexes must not leave the others to aim blindly. */
bool bw_gallery_index(bw_gallery *gallery, uint64_t number, bw_store *leaves, double *seconds)
{
    const uint64_t indexed = atomic_load(&gallery->indexed)->number;
    if (indexed >= number)
        return true;
    const double began = bw_now();
    if (number - indexed > bw_tolerable_lag(number))
        pthread_mutex_lock(&gallery->indexing);
    else if (pthread_mutex_trylock(&gallery->indexing))
        return true;
    bw_exhibit *next = bw_next_exhibit(atomic_load(&gallery->indexed));
    for (; next; next = bw_next_exhibit(next)) {
        bw_atlas_restock(&gallery->atlas, leaves);
        if (!bw_atlas_add(&gallery->atlas, next->point))
            break;
        atomic_store_explicit(&gallery->indexed, next, memory_order_release);
    }
    pthread_mutex_unlock(&gallery->indexing);
    bw_charge(seconds, began);
    return !next;
}
