#include "api/solver/disk.h"

#include <stdio.h>

#include "io/decimal.h"
#include "strategies/pilot.h"

enum { CSV_BYTES = 25 /* of a number */, BLOCK_BYTES = 1 << 17 /* that a worker holds back */ };

static bw_outfile *box_file_of(const bw_run *run)
{
    bw_outfile *file = run->delivery.file ? bw_box_file_out(run->delivery.file) : NULL;
    return file && file->temporary ? file : NULL;
}

/* What one box adds to the files, if it takes this much of the run file. */
static double bytes_of_a_box(const bw_run *run, size_t in_run_file)
{
    const bw_box_file *file = box_file_of(run) ? run->delivery.file : NULL;
    const size_t number = !file ? 0 : bw_box_file_is_npy(file) ? sizeof(double) : CSV_BYTES;
    return (double)((run->log ? in_run_file : 0) + number * run->delivery.columns);
}

static double bytes_of_a_row(const bw_run *run)
{
    return bytes_of_a_box(run, run->delivery.columns * sizeof(double));
}

/* Other programs need the disk too, so a share of what would be free without us stays free. */
double bw_disk_room(const bw_run *run)
{
    const bw_outfile *files[] = {run->log ? &run->log->out : NULL, box_file_of(run)};
    double used = 0, free = INFINITY;
    for (size_t i = 0; i < BW_COUNT(files) && run->leads; i++)
        if (files[i]) {
            used += (double)files[i]->position;
            free = bw_min(bw_free_disk(files[i]->descriptor), free);
        }
    const double room = free - bw_min(0.05 * (free + used), 0x1p30);
    return run->options.disk_limit && free < INFINITY
               ? bw_min((double)run->options.disk_limit - used, room)
               : room;
}

void bw_disk_count_rows(bw_disk_watch *watch, bw_run *run, size_t count)
{
    const int64_t before = atomic_fetch_sub(&watch->rows_until_check, (int64_t)count);
    if (before > 0 && before <= (int64_t)count)
        bw_search_call_host(&run->search);
}

double bw_disk_check(bw_disk_watch *watch, bw_run *run)
{
    if (!bw_any_says(run, bytes_of_a_row(run) > 0))
        return INFINITY;
    const bw_search *search = &run->search;
    const double threads = (double)run->group->sum(run, (uint64_t)search->running);
    const double processes = (double)run->group->sum(run, 1);
    const double held = (double)run->group->sum(run, bw_search_pending_count(search) +
                                                         bw_held_count(&search->reduction)),
                 growth = bw_max(held - watch->held_before, 0),
                 box = bytes_of_a_box(run, run->problem.shape.bytes), row = bytes_of_a_row(run);
    watch->held_before = held;
    /* A snapshot may come first, and the next check only after some more growth. */
    const double block = 1 + BLOCK_BYTES / (8.0 * (double)run->delivery.columns),
                 needed = (held + growth) * box + threads * block * row +
                          (run->log ? held * (double)run->problem.shape.bytes : 0) +
                          (double)(search->stored.total.boxes +
                                   (run->delivery.paving ? run->delivery.paving->count : 0)) *
                              bytes_of_a_box(run, 0),
                 spare = -run->group->largest(run,
                                              !run->leads ? -INFINITY : needed - bw_disk_room(run));
    if (spare < 0)
        bw_search_stop(&run->search, BW_DISK_LIMIT);
    atomic_store(&watch->rows_until_check,
                 row > 0 ? (int64_t)bw_min(bw_max(spare / (2 * processes * row), 1), 1e15) : 0);
    /* Pending boxes are bounded by a count too, since the workers' clock ticks only every few
     * milliseconds. A node adds about one, and two are allowed for. */
    const double pending = box + (run->log ? (double)run->problem.shape.bytes : 0);
    run->search.nodes_until_pause =
        (uint64_t)bw_min(bw_max(spare / (4 * threads * pending), BW_BATCH), 1e15);
    /* Other programs fill the disk too. */
    return bw_now() + bw_min(bw_max(spare / (2e9 * threads), 1e-3), 1);
}

static bool is_late(void *deadline) { return bw_now() >= *(const double *)deadline; }

bw_outlook bw_judge_paving(const bw_run *run, int processes, char *advice, size_t size)
{
    const double day = 86400, seconds = bw_now() - run->start,
                 deadline = bw_now() + bw_min(bw_max(seconds / 20, 0.1), 0.4);
    const uint64_t before = run->source ? run->source->commit.nodes : 0;
    const double rate = (double)(bw_search_nodes(&run->search) - before) * processes / seconds;
    bw_forecast forecast;
    if (rate == 0)
        return BW_TOO_EARLY_TO_TELL;
    if (!bw_forecast_paving(&run->problem, &run->options.strategy,
                            (bw_interrupt){is_late, (void *)&deadline}, &forecast))
        return BW_NOT_HOPELESS;
    const double left = forecast.nodes - (double)before;
    const bool is_too_slow = left > day * rate;
    if (!is_too_slow && !(0.2 * left * bytes_of_a_row(run) > bw_disk_room(run)))
        return forecast.is_cut_short ? BW_TOO_EARLY_TO_TELL : BW_NOT_HOPELESS;
    snprintf(
        advice, size,
        "at eps %s this paving is hopeless: it would take roughly 1e%.0f nodes or more, and %s. "
        "Try --eps %s, or 'sample -n 1000' for solutions spread over the whole set",
        bw_numeral_of(run->options.strategy.eps).text, floor(log10(forecast.nodes)),
        is_too_slow ? "over a day" : "more than the disk limit",
        bw_numeral_of(forecast.easy_eps).text);
    return BW_HOPELESS;
}
