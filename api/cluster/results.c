#include "api/cluster/results.h"

#include <stdlib.h>

#include "core/base/error.h"
#include "parallel/summary.h"

static const bw_transport *transport_of(const bw_run *run) { return bw_rank_of(run)->transport; }

bool bw_ranks_agree(const bw_run *run, bool ok, bw_error *error)
{
    return bw_agree(transport_of(run), ok, error);
}

uint64_t bw_ranks_sum(const bw_run *run, uint64_t count)
{
    const bw_transport *t = transport_of(run);
    const uint64_t *counts = t->gather(t->context, &count, sizeof count);
    uint64_t total = 0;
    for (int rank = 0; rank < t->ranks; rank++)
        total += counts[rank];
    return total;
}

double bw_ranks_largest(const bw_run *run, double value)
{
    const bw_transport *t = transport_of(run);
    const double *all = t->gather(t->context, &value, sizeof value);
    for (int rank = 0; rank < t->ranks; rank++)
        value = isnan(value) || all[rank] <= value ? value : all[rank];
    return value;
}

void bw_ranks_add_up(const bw_run *run, bw_summary *summary)
{
    const bw_transport *t = transport_of(run);
    const bw_summary *all = t->gather(t->context, summary, sizeof *summary);
    for (int rank = 0; rank < t->ranks; rank++)
        if (rank != t->rank)
            bw_search_merge_summary(&run->search, summary, &all[rank]);
    const size_t columns = run->delivery.columns;
    const double *hulls = t->gather(t->context, run->search.hull.row, columns * sizeof *hulls);
    for (int rank = 0; rank < t->ranks; rank++)
        bw_hull_merge(&run->search.hull, hulls + (size_t)rank * columns);
}

/* Something that followers have and the leader takes. */
typedef struct {
    bw_run *run;
    bool is_final;
    bw_bytes bytes;
    size_t item_bytes; /* a message holds whole items */
    bool lacks_memory;
} handover;

static void add(handover *h, const void *bytes, size_t size)
{
    h->lacks_memory |= size && !bw_bytes_add(&h->bytes, bytes, size);
}

static bool hand_over(bw_run *run, bool is_final, void (*write)(handover *), bw_taker *take,
                      bw_error *error)
{
    const bw_transport *t = transport_of(run);
    if (run->leads)
        return bw_agree(t, bw_take_parts(t, take, run, error), error);
    handover h = {.run = run, .is_final = is_final};
    write(&h);
    for (size_t done = 0, part = 1; part; done += part) {
        const size_t left = h.lacks_memory ? 0 : h.bytes.count - done;
        part = left ? bw_part_size(left, h.item_bytes) : 0;
        bw_hand_in(t, part ? h.bytes.at + done : NULL, part);
    }
    free(h.bytes.at);
    return bw_agree(t, !h.lacks_memory || bw_fail_memory(error), error);
}

static void write_notes(handover *h)
{
    bw_frontier *frontier = h->run->search.frontier;
    h->lacks_memory = frontier->kind->write_notes &&
                      !frontier->kind->write_notes(frontier, h->is_final, &h->bytes);
    h->item_bytes = h->bytes.count;
}

static bool take_notes(void *run, const void *notes, size_t size, bw_error *error)
{
    (void)error;
    bw_frontier *frontier = ((bw_run *)run)->search.frontier;
    frontier->kind->merge_notes(frontier, notes, size);
    return true;
}

static void write_stats(handover *h)
{
    double row[BW_STAT_COUNT];
    h->item_bytes = sizeof row;
    for (int worker = 0; worker < h->run->search.running; worker++) {
        bw_search_stats(&h->run->search, worker, row);
        row[BW_STAT_RANK] = transport_of(h->run)->rank;
        add(h, row, sizeof row);
    }
}

static bool take_stats(void *run, const void *rows, size_t size, bw_error *error)
{
    for (size_t i = 0; i < size / sizeof(double); i++)
        if (!BW_PUSH(((bw_run *)run)->foreign_stats, ((const double *)rows)[i]))
            return bw_fail_memory(error);
    return true;
}

static void add_box(void *h, const bw_box *box) { add(h, box, ((handover *)h)->item_bytes); }

static void write_held(handover *h)
{
    h->item_bytes = h->run->problem.shape.bytes;
    bw_reduction_save(&h->run->search.reduction, add_box, h);
}

static bool take_held(void *context, const void *boxes, size_t size, bw_error *error)
{
    bw_run *run = context;
    run->search.budget.limit = SIZE_MAX / 2; /* the search is over */
    for (size_t at = 0; at < size; at += run->problem.shape.bytes)
        if (!bw_search_seed(&run->search, (const bw_box *)((const char *)boxes + at)))
            return bw_fail_memory(error);
    return true;
}

/* Boxes that are funnelled have reached the leader already. */
static void write_first(handover *h)
{
    const bw_delivery *delivery = &h->run->delivery;
    h->item_bytes = delivery->columns * sizeof(double);
    if (!bw_rank_of(h->run)->is_funnelled)
        add(h, delivery->first.at, delivery->first.count * sizeof(double));
}

static bool take_first(void *run, const void *rows, size_t size, bw_error *error)
{
    (void)error;
    bw_delivery *delivery = &((bw_run *)run)->delivery;
    bw_delivery_keep(delivery, rows, size / sizeof(double) / delivery->columns);
    return true;
}

static void write_digest(handover *h)
{
    bw_digest *digest = &h->run->delivery.digest;
    bw_digest_complete(digest);
    h->item_bytes = bw_record_length(h->run->delivery.columns) * sizeof(double);
    for (bw_list list = 0; list < BW_LIST_COUNT && !bw_rank_of(h->run)->is_funnelled; list++)
        add(h, digest->lists[list].records.at, digest->lists[list].records.count * sizeof(double));
}

static bool take_digest(void *run, const void *records, size_t size, bw_error *error)
{
    (void)error;
    bw_delivery *delivery = &((bw_run *)run)->delivery;
    for (size_t at = 0; at < size / sizeof(double); at += bw_record_length(delivery->columns))
        bw_digest_add_record(&delivery->digest, (const double *)records + at);
    return true;
}

bool bw_ranks_collect(bw_run *run, bool is_final, bw_error *error)
{
    run->foreign_stats.count = 0;
    return hand_over(run, is_final, write_stats, take_stats, error) &&
           hand_over(run, is_final, write_notes, take_notes, error) &&
           (!is_final || (hand_over(run, true, write_held, take_held, error) &&
                          hand_over(run, true, write_first, take_first, error) &&
                          hand_over(run, true, write_digest, take_digest, error)));
}

void bw_ranks_share_first_boxes(bw_run *run)
{
    bw_delivery *delivery = &run->delivery;
    if (run->leads) {
        bw_tell_all(transport_of(run), delivery->first.at, delivery->first.count * sizeof(double));
        return;
    }
    bw_bytes rows = {0};
    delivery->first.count = 0;
    if (bw_listen(transport_of(run), &rows) && rows.count)
        bw_delivery_keep(delivery, (const double *)rows.at,
                         rows.count / sizeof(double) / delivery->columns);
    free(rows.at);
}
