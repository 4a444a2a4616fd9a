/* The disk limit: a run stops while there is still room to write its pending boxes. And the notice
 * that a paving will never fit, or never end. */
#include <stdio.h>

#include "api/solver.h"
#include "io/decimal.h"
#include "parallel/machine/machine.h"
#include "strategies/pilot.h"

enum { CSV_BYTES = 25 /* of a number */, BLOCK_BYTES = 1 << 17 /* that a worker holds back */ };

static bw_outfile *box_file_of(const bw_solver *solver)
{
    bw_outfile *file = solver->delivery.file ? bw_box_file_out(solver->delivery.file) : NULL;
    return file && file->temporary ? file : NULL;
}

/* What one box adds to the files, if it takes this much of the run file. */
static double bytes_of_a_box(const bw_solver *solver, size_t in_run_file)
{
    const bw_box_file *file = box_file_of(solver) ? solver->delivery.file : NULL;
    const size_t number = !file ? 0 : bw_box_file_is_npy(file) ? sizeof(double) : CSV_BYTES;
    return (double)((solver->log ? in_run_file : 0) + number * solver->delivery.columns);
}

static double bytes_of_a_row(const bw_solver *solver)
{
    return bytes_of_a_box(solver, solver->delivery.columns * sizeof(double));
}

/* Other programs need the disk too, so a share of what would be free without us stays free. */
double bw_disk_room(const bw_solver *solver)
{
    const bw_outfile *files[] = {solver->log ? &solver->log->out : NULL, box_file_of(solver)};
    double used = 0, free = INFINITY;
    for (size_t i = 0; i < BW_COUNT(files) && !bw_solver_follows(solver); i++)
        if (files[i]) {
            used += (double)files[i]->position;
            free = bw_min(bw_free_disk(files[i]->descriptor), free);
        }
    const double room = free - bw_min(0.05 * (free + used), 0x1p30);
    return solver->options.disk_limit && free < INFINITY
               ? bw_min((double)solver->options.disk_limit - used, room)
               : room;
}

void bw_disk_count_rows(bw_solver *solver, size_t count)
{
    const int64_t before = atomic_fetch_sub(&solver->rows_until_check, (int64_t)count);
    if (before > 0 && before <= (int64_t)count)
        bw_search_call_host(&solver->search);
}

double bw_disk_check(bw_solver *solver)
{
    if (!bw_crew_anyone(solver, bytes_of_a_row(solver) > 0))
        return INFINITY;
    const bw_search *search = &solver->search;
    const double threads = (double)bw_crew_total(solver, (uint64_t)search->running),
                 held = (double)bw_crew_total(solver, bw_search_pending_count(&solver->search) +
                                                          bw_search_root_count(search)),
                 growth = bw_max(held - solver->held_before, 0),
                 box = bytes_of_a_box(solver, solver->problem.shape.bytes),
                 row = bytes_of_a_row(solver);
    solver->held_before = held;
    /* A snapshot may come first, and the next check only after some more growth. */
    const double block = 1 + BLOCK_BYTES / (8.0 * (double)solver->delivery.columns),
                 needed = (held + growth) * box + threads * block * row +
                          (solver->log ? held * (double)solver->problem.shape.bytes : 0) +
                          (double)search->stored.boxes * bytes_of_a_box(solver, 0),
                 spare = -bw_crew_largest(
                     solver, bw_solver_follows(solver) ? -INFINITY : needed - bw_disk_room(solver));
    if (spare < 0)
        bw_search_stop(&solver->search, BW_DISK_LIMIT);
    const double ranks = solver->summary.ranks;
    atomic_store(&solver->rows_until_check,
                 row > 0 ? (int64_t)bw_min(bw_max(spare / (2 * ranks * row), 1), 1e15) : 0);
    /* A worker adds well under a gigabyte of pending boxes in a second. */
    return bw_now() + bw_min(bw_max(spare / (2e9 * threads), 1e-3), 1);
}

static bool is_late(void *deadline) { return bw_now() >= *(const double *)deadline; }

void bw_notice_if_hopeless(bw_solver *solver)
{
    const double day = 86400, seconds = bw_now() - solver->start, deadline = bw_now() + 0.1;
    const uint64_t before = solver->source ? solver->source->commit.nodes : 0;
    const double rate =
        (double)(bw_search_tally(&solver->search).nodes - before) * solver->summary.ranks / seconds;
    bw_forecast forecast;
    if (rate == 0 || !bw_forecast_paving(&solver->problem, &solver->options.strategy,
                                         (bw_interrupt){is_late, (void *)&deadline}, &forecast))
        return;
    const double left = forecast.nodes - (double)before;
    const bool is_too_slow = left > day * rate;
    if (!is_too_slow && !(0.2 * left * bytes_of_a_row(solver) > bw_disk_room(solver)))
        return;
    char text[400];
    snprintf(
        text, sizeof text,
        "at eps %s this paving is hopeless: it would take roughly 1e%.0f nodes or more, and %s. "
        "Try --eps %s, or 'sample -n 1000' for solutions spread over the whole set",
        bw_numeral_of(solver->summary.eps).text, floor(log10(forecast.nodes)),
        is_too_slow ? "over a day" : "more than the disk limit",
        bw_numeral_of(forecast.easy_eps).text);
    bw_solver_notify(solver, text);
}
