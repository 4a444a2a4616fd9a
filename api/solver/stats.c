#include "api/solver/stats.h"

#include <stdlib.h>

#include "core/base/error.h"

size_t bw_run_worker_count(const bw_run *run)
{
    if (run->is_export)
        return run->source->stats.rows;
    const bw_search *search = &run->search;
    return run->has_begun ? (size_t)search->running + run->foreign_stats.count / BW_STAT_COUNT : 0;
}

static void read_row(const bw_run *run, size_t worker, double row[BW_STAT_COUNT])
{
    const bw_search *search = &run->search;
    const size_t local = (size_t)search->running;
    if (run->is_export)
        for (size_t i = 0; i < BW_STAT_COUNT; i++)
            row[i] = bw_table_value(&run->source->stats, worker, bw_statistic_at(i)->name);
    else if (worker < local)
        bw_search_stats(search, (int)worker, row);
    else
        memcpy(row, run->foreign_stats.at + (worker - local) * BW_STAT_COUNT,
               BW_STAT_COUNT * sizeof *row);
}

double bw_run_statistic(const bw_run *run, size_t worker, size_t index)
{
    double row[BW_STAT_COUNT];
    if (worker >= bw_run_worker_count(run) || index >= BW_STAT_COUNT)
        return NAN;
    read_row(run, worker, row);
    return row[index];
}

/* A second of serial work makes all the workers but one wait for a second, so all waiting is put
 * down to serial work, whatever its cause. Work that every worker repeats is serial too, and one
 * worker would do it once. Work under a lock counts in full, though the others go on beside it. */
double bw_run_serial_share(const bw_run *run)
{
    const size_t count = bw_run_worker_count(run);
    double sum[BW_STAT_COUNT] = {0}, row[BW_STAT_COUNT];
    if (!count)
        return NAN;
    for (size_t worker = 0; worker < count; worker++) {
        read_row(run, worker, row);
        for (size_t i = 0; i < BW_STAT_COUNT; i++)
            sum[i] += row[i];
    }
    const double repeated = sum[BW_STAT_REPEATED] / (double)count,
                 waited = count > 1
                              ? (sum[BW_STAT_IDLE] + sum[BW_STAT_PAUSED]) / (double)(count - 1)
                              : sum[BW_STAT_ALONE],
                 work = sum[BW_STAT_BUSY] - sum[BW_STAT_REPEATED] + repeated,
                 share = (waited + repeated + sum[BW_STAT_EXCLUSIVE]) / work;
    return share > 1 ? 1 : share;
}

bool bw_log_stats(const bw_run *run, bw_error *error)
{
    const size_t count = bw_run_worker_count(run);
    const char *names[BW_STAT_COUNT];
    double *rows = bw_allocate(count * BW_STAT_COUNT, sizeof *rows);
    if (!rows)
        return bw_fail_memory(error);
    for (size_t i = 0; i < BW_STAT_COUNT; i++)
        names[i] = bw_statistic_at(i)->name;
    for (size_t worker = 0; worker < count; worker++)
        read_row(run, worker, rows + worker * BW_STAT_COUNT);
    const bool ok =
        bw_table_write(run->log, BW_RECORD_STATS, names, BW_STAT_COUNT, rows, count, error);
    free(rows);
    return ok;
}
