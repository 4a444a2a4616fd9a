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
}

bool bw_gallery_recall(bw_search *search, const bw_box *box)
{
    bw_exhibit *exhibit = bw_budget_allocate(&search->budget, bw_exhibit_bytes(search));
    if (!exhibit)
        return false;
    bw_metric_centre(search->strategy->metric, box->x, exhibit->point);
    bw_hang(search->gallery.recalled, exhibit);
    search->gallery.recalled = exhibit;
    return true;
}
