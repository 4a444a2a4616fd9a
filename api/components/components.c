#include "api/components/components.h"

#include <stdlib.h>

#include "api/components/values.h"
#include "api/components/witnesses.h"
#include "api/solver/run.h"
#include "core/base/error.h"
#include "parallel/clustering.h"

bw_kept_components *bw_components_create(bw_run *run, bw_error *error)
{
    bw_kept_components *c = bw_allocate(1, sizeof *c);
    if (!c) {
        bw_fail_memory(error);
        return NULL;
    }
    c->public.vars = *run->options.vars ? run->options.vars : NULL;
    if (bw_paving_init(&c->paving, run, error))
        return c;
    bw_components_free(c);
    return NULL;
}

void bw_components_free(bw_kept_components *c)
{
    if (!c)
        return;
    bw_paving_free(&c->paving);
    bw_box_tree_free(&c->tree);
    free(c->clusters);
    free(c->rows);
    free(c);
}

static double sum_of_widths(const double *row, size_t columns)
{
    double sum = 0;
    for (size_t i = 1; i < columns; i += 2)
        sum += row[i + 1] - row[i];
    return sum;
}

/* The largest inner box, or else the smallest certified one. The order is total, so the choice does
 * not depend on how the boxes came. */
static bool is_better_proof(const double *row, const double *rival, size_t columns)
{
    if (!rival || row[0] != rival[0])
        return !rival || row[0] == BW_INNER;
    const double size = sum_of_widths(row, columns), other = sum_of_widths(rival, columns);
    return size == other ? bw_compare_rows(row, rival, &columns) < 0
                         : (size > other) == (row[0] == BW_INNER);
}

static void add_box(bw_kept_components *c, uint32_t set, const double *row)
{
    const size_t columns = c->paving.columns;
    bw_component *cluster = &c->clusters[set];
    double *hull = c->rows + 2 * columns * set;
    if (!cluster->hull) {
        cluster->hull = memcpy(hull, row, columns * sizeof *row);
        hull[0] = BW_UNDECIDED;
    }
    for (size_t i = 1; i < columns; i += 2) {
        hull[i] = bw_min(row[i], hull[i]);
        hull[i + 1] = bw_max(row[i + 1], hull[i + 1]);
    }
    cluster->boxes[(bw_kind)row[0]]++;
    if (row[0] <= BW_CERTIFIED && is_better_proof(row, cluster->solution, columns))
        cluster->solution = row;
}

/* A number of few digits: 0, or a multiple of the greatest power of two that the width holds. It is
 * an integer if the bounds are. */
static double round_point_in(double lo, double hi)
{
    if (lo <= 0 && hi >= 0)
        return 0;
    const double width = bw_min(hi - lo, DBL_MAX), step = width > 0 ? ldexp(1, ilogb(width)) : 1,
                 point = floor((lo / 2 + hi / 2) / step + 0.5) * step;
    return point >= lo && point <= hi && isfinite(point) ? point : lo > 0 ? lo : hi;
}

/* Any point of an inner box will do, but the member of a set needs its whole enclosure. */
static void keep_solution(bw_kept_components *c, uint32_t cluster)
{
    const bw_model *model = c->paving.run->model;
    double *row = memcpy(bw_room_for_solution(c, cluster), c->clusters[cluster].solution,
                         c->paving.columns * sizeof *row);
    c->clusters[cluster].solution = row;
    for (size_t v = 0; row[0] == BW_INNER && v < model->variables.count; v++) {
        const bw_variable *variable = &model->variables.at[v];
        double *x = row + 1 + 2 * v;
        if (!variable->value_count)
            x[0] = x[1] = variable->is_integer ? round_point_in(ceil(x[0]), floor(x[1]))
                                               : round_point_in(x[0], x[1]);
    }
}

static int by_hull(const void *a, const void *b, void *columns)
{
    const bw_component *x = a, *y = b;
    const int order = bw_compare_rows(x->hull, y->hull, columns);
    return order ? order : memcmp(x->boxes, y->boxes, sizeof x->boxes);
}

/* Sorts the clusters, and gives the boxes their new numbers. */
static bool sort_clusters(bw_kept_components *c, uint32_t count)
{
    size_t columns = c->paving.columns;
    uint32_t *places = bw_allocate(count, sizeof *places);
    if (!places)
        return false;
    qsort_r(c->clusters, count, sizeof *c->clusters, by_hull, &columns);
    for (uint32_t i = 0; i < count; i++)
        places[(size_t)(c->clusters[i].hull - c->rows) / (2 * columns)] = i;
    for (uint32_t i = 0; i < c->tree.count; i++)
        c->tree.sets[i] = places[c->tree.sets[i]];
    free(places);
    return true;
}

static bool describe_clusters(bw_kept_components *c, uint32_t count, bw_error *error)
{
    const size_t columns = c->paving.columns, row_bytes = columns * sizeof(double);
    if (!bw_paving_check_room(&c->paving, (double)(count * (sizeof *c->clusters + 2 * row_bytes)),
                              error))
        return false;
    if (!(c->clusters = bw_allocate(count, sizeof *c->clusters)) ||
        !(c->rows = bw_allocate(count, 2 * row_bytes)))
        return bw_fail_memory(error);
    for (size_t i = 0; i < c->tree.count; i++)
        add_box(c, c->tree.sets[i], c->tree.rows + i * columns);
    for (uint32_t i = 0; i < count; i++)
        if (c->clusters[i].solution)
            keep_solution(c, i);
    return (sort_clusters(c, count) && bw_find_witnesses(c, count)) || bw_fail_memory(error);
}

static bool write_boxes(const bw_box_tree *tree, bw_box_file *file, bw_error *error)
{
    const size_t columns = tree->columns, most = (1 << 14) / columns + 1;
    double *block = bw_allocate(most, (columns + 1) * sizeof *block);
    if (!block)
        return bw_fail_memory(error);
    bool ok = true;
    for (size_t i = 0, used = 0; ok && i < tree->count; i++) {
        double *row = block + used++ * (columns + 1);
        memcpy(row, tree->rows + i * columns, columns * sizeof *row);
        row[columns] = tree->sets[i];
        if (used == most || i + 1 == tree->count) {
            ok = bw_box_file_write(file, block, used, error);
            used = 0;
        }
    }
    free(block);
    return ok;
}

bool bw_components_finish(bw_kept_components *c, bw_error *error)
{
    bw_paving *p = &c->paving;
    if (!bw_paving_check_room(p, 0, error))
        return false;
    if (!p->count)
        return true;
    if (!bw_separate_values(p))
        return bw_fail_memory(error);
    c->tree = (bw_box_tree){p->numbers.at, p->columns, (uint32_t)p->count, p->axes.at,
                            .axis_count = p->axes.count};
    if (!bw_box_tree_init(&c->tree))
        return bw_fail_memory(error);
    bw_cluster_boxes(&c->tree, p->threads);
    const uint32_t count = bw_box_tree_number(&c->tree);
    if (!describe_clusters(c, count, error))
        return false;
    c->public = (bw_components){c->clusters,  count,        0,       c->public.vars,
                                c->tree.rows, c->tree.sets, p->count};
    for (uint32_t i = 0; i < count; i++)
        c->public.at_least += c->clusters[i].solution != NULL;
    bw_box_file *file = p->run->delivery.file;
    return !file || write_boxes(&c->tree, file, error);
}
