/* Making one result of the ranks' own. */
#include <stdlib.h>

#include "api/solver.h"
#include "core/base/error.h"
#include "parallel/pending.h"
#include "parallel/worker.h"

bool bw_crew_anyone(const bw_solver *solver, bool says_so)
{
    return solver->crew ? bw_anyone(solver->crew->transport, says_so) : says_so;
}

bool bw_crew_agree(const bw_solver *solver, bool ok, bw_error *error)
{
    return solver->crew ? bw_agree(solver->crew->transport, ok, error) : ok;
}

uint64_t bw_crew_total(const bw_solver *solver, uint64_t count)
{
    if (!solver->crew)
        return count;
    const bw_transport *t = solver->crew->transport;
    const uint64_t *counts = t->gather(t->context, &count, sizeof count);
    uint64_t total = 0;
    for (int rank = 0; rank < t->ranks; rank++)
        total += counts[rank];
    return total;
}

/* The optimum is the best of the ranks' own, so each of its bounds is the best of theirs. */
static void add_summary(bw_summary *sum, const bw_summary *part)
{
    for (int kind = 0; kind < BW_KIND_COUNT; kind++) {
        sum->boxes[kind] += part->boxes[kind];
        sum->volume[kind] += part->volume[kind];
    }
    sum->nodes += part->nodes;
    sum->threads += part->threads;
    sum->settled = bw_max(sum->settled - (1 - part->settled), 0);
    for (int end = 0; end < 2; end++)
        sum->optimum[end] =
            (sum->sense == BW_MAXIMIZE ? bw_max : bw_min)(sum->optimum[end], part->optimum[end]);
    sum->is_unbounded |= part->is_unbounded;
    sum->explanation_bytes += part->explanation_bytes;
}

void bw_crew_add_up(const bw_solver *solver, bw_summary *summary)
{
    const bw_transport *t = solver->crew ? solver->crew->transport : NULL;
    const bw_summary *all = t ? t->gather(t->context, summary, sizeof *summary) : NULL;
    for (int rank = 0; t && rank < t->ranks; rank++)
        if (rank != t->rank)
            add_summary(summary, &all[rank]);
}

double bw_crew_largest(const bw_solver *solver, double value)
{
    const bw_transport *t = solver->crew ? solver->crew->transport : NULL;
    const double *all = t ? t->gather(t->context, &value, sizeof value) : NULL;
    for (int rank = 0; t && rank < t->ranks; rank++)
        value = isnan(value) || all[rank] <= value ? value : all[rank];
    return value;
}

/* Something that followers have and the leader takes, in items of one size. */
typedef struct {
    bw_solver *solver;
    bw_bytes bytes;
    bool lacks_memory;
} notes;

static void note(notes *n, const void *bytes, size_t size)
{
    n->lacks_memory |= size && !bw_bytes_add(&n->bytes, bytes, size);
}

static bool collect(bw_solver *solver, void (*write)(notes *), bw_taker *take, size_t item_bytes,
                    bw_error *error)
{
    const bw_transport *t = solver->crew->transport;
    if (t->rank == BW_LEADER)
        return bw_agree(t, bw_take_parts(t, take, solver, error), error);
    notes n = {.solver = solver};
    write(&n);
    for (size_t done = 0, part = 1; part; done += part) {
        part = n.lacks_memory ? 0 : bw_part_size(n.bytes.count - done, item_bytes);
        bw_hand_in(t, part ? n.bytes.at + done : NULL, part);
    }
    free(n.bytes.at);
    return bw_agree(t, !n.lacks_memory || bw_fail_memory(error), error);
}

static void write_blame(notes *n)
{
    note(n, n->solver->search.blame, bw_blame_bytes(&n->solver->search));
}

static bool take_blame(void *solver, const void *blame, size_t size, bw_error *error)
{
    (void)error;
    bw_unite(((bw_solver *)solver)->search.blame, blame, size / sizeof(uint64_t));
    return true;
}

static void write_stats(notes *n)
{
    for (int worker = 0; worker < n->solver->search.running; worker++) {
        double row[BW_STAT_COUNT];
        bw_search_stats(&n->solver->search, worker, row);
        row[BW_STAT_RANK] = n->solver->crew->transport->rank;
        note(n, row, sizeof row);
    }
}

static bool take_stats(void *solver, const void *rows, size_t size, bw_error *error)
{
    for (size_t i = 0; i < size / sizeof(double); i++)
        if (!BW_PUSH(((bw_solver *)solver)->search.foreign_stats, ((const double *)rows)[i]))
            return bw_fail_memory(error);
    return true;
}

bool bw_crew_compare_notes(bw_solver *solver, bw_error *error)
{
    bw_search *search = &solver->search;
    bw_search_merge_blame(search);
    if (!solver->crew)
        return true;
    search->foreign_stats.count = 0;
    return collect(solver, write_stats, take_stats, BW_STAT_COUNT * sizeof(double), error) &&
           (!search->blame ||
            collect(solver, write_blame, take_blame, bw_blame_bytes(search), error));
}

static void note_root(void *n, const bw_box *root)
{
    note(n, root, ((notes *)n)->solver->problem.shape.bytes);
}

static void write_roots(notes *n) { bw_search_visit_roots(&n->solver->search, note_root, n); }

static bool take_roots(void *context, const void *roots, size_t size, bw_error *error)
{
    bw_solver *solver = context;
    solver->search.budget.limit = SIZE_MAX / 2; /* the search is over */
    for (size_t at = 0; at < size; at += solver->problem.shape.bytes)
        if (!bw_search_seed(&solver->search, (const bw_box *)((const char *)roots + at)))
            return bw_fail_memory(error);
    return true;
}

static void write_first(notes *n)
{
    const bw_delivery *delivery = &n->solver->delivery;
    note(n, delivery->first.at, delivery->first.count * sizeof(double));
}

static bool take_first(void *solver, const void *rows, size_t size, bw_error *error)
{
    (void)error;
    bw_delivery *delivery = &((bw_solver *)solver)->delivery;
    bw_delivery_keep(delivery, rows, size / sizeof(double) / delivery->columns);
    return true;
}

static void write_usage(notes *n)
{
    for (size_t part = 0; part < n->solver->problem.model->parts.count; part++)
        note(n, &(uint64_t){bw_search_usage(&n->solver->search, part)}, sizeof(uint64_t));
}

static bool take_usage(void *solver, const void *usage, size_t size, bw_error *error)
{
    (void)error;
    bw_trail *trail = &((bw_solver *)solver)->search.workers[0]->explainer.trail;
    for (size_t part = 0; part < size / sizeof(uint64_t); part++)
        trail->usage[part] += ((const uint64_t *)usage)[part];
    return true;
}

bool bw_crew_hand_over(bw_solver *solver, bw_error *error)
{
    const size_t parts = solver->problem.model->parts.count;
    return !solver->crew ||
           (collect(solver, write_roots, take_roots, solver->problem.shape.bytes, error) &&
            (solver->crew->is_funnelled ||
             collect(solver, write_first, take_first, solver->delivery.columns * sizeof(double),
                     error)) &&
            (!solver->search.blame || !parts ||
             collect(solver, write_usage, take_usage, parts * sizeof(uint64_t), error)));
}

void bw_crew_show_samples(bw_solver *solver)
{
    bw_delivery *delivery = &solver->delivery;
    if (!bw_solver_follows(solver)) {
        if (solver->crew)
            bw_tell_all(solver->crew->transport, delivery->first.at,
                        delivery->first.count * sizeof(double));
        return;
    }
    bw_bytes rows = {0};
    delivery->first.count = 0;
    if (bw_listen(solver->crew->transport, &rows) && rows.count)
        bw_delivery_keep(delivery, (const double *)rows.at,
                         rows.count / sizeof(double) / delivery->columns);
    free(rows.at);
}
