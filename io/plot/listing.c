#include "io/plot/listing.h"

#include <string.h>

enum { MOST_NUMBERS = 200000, MOST_NAME_BYTES = 200000, MARKUP_OF_A_NAME = 7 };

void bw_listing_init(bw_listing *listing, const bw_scene *scene)
{
    const bw_model *model = scene->model;
    *listing = (bw_listing){1 + 2 * model->variables.count, .are_samples = scene->are_samples};
    for (size_t bytes = 0; listing->variables < model->variables.count && bytes < MOST_NAME_BYTES;)
        bytes += MARKUP_OF_A_NAME + strlen(model->variables.at[listing->variables++].name);
}

void bw_listing_survey(bw_listing *l, const double *rows, size_t count)
{
    const size_t kept = 1 + 2 * l->variables;
    for (const double *row = rows; count-- && !l->is_full; row += l->columns, l->seen++) {
        if (!l->are_samples && row[0] != BW_CERTIFIED)
            continue;
        l->is_full = l->rows.count + 1 + kept > MOST_NUMBERS;
        l->has_failed |= !l->is_full && !BW_RESERVE(l->rows, 1 + kept);
        if (l->is_full || l->has_failed)
            return;
        l->rows.at[l->rows.count] = (double)l->seen;
        memcpy(l->rows.at + l->rows.count + 1, row, kept * sizeof *row);
        l->rows.count += 1 + kept;
    }
}

bool bw_listing_settle(bw_listing *listing, bw_scene *scene)
{
    uint64_t boxes = 0;
    for (int kind = 0; kind < BW_KIND_COUNT; kind++)
        boxes += scene->layers[kind].count;
    const bool has_all =
        scene->axis_count >= listing->variables && boxes <= bw_scene_capacity(scene);
    if (has_all || (listing->is_full && !listing->are_samples))
        listing->rows.count = 0;
    scene->budget.numbers -= listing->rows.count;
    return !listing->has_failed;
}
