#include "parallel/stats.h"

#include "parallel/worker.h"

static const bw_statistic statistics[BW_STAT_COUNT] = {
    [BW_STAT_RANK] = {"rank", "the process that it belongs to", BW_UNIT_COUNT},
    [BW_STAT_NODES] = {"nodes", "boxes contracted", BW_UNIT_COUNT},
    [BW_STAT_OCCUPANCY] = {"occupancy", "of the vector lanes, those that held a box",
                           BW_UNIT_SHARE},
    [BW_STAT_STEALS] = {"steals", "boxes taken from another worker", BW_UNIT_COUNT},
    [BW_STAT_BUSY] = {"busy", "at work", BW_UNIT_SECONDS},
    [BW_STAT_IDLE] = {"idle", "waiting for a box", BW_UNIT_SECONDS},
    [BW_STAT_PAUSED] = {"paused", "waiting at the start, at pauses and at the end",
                        BW_UNIT_SECONDS},
    [BW_STAT_COORDINATOR] = {"coordinator", "busy with the ranked list of boxes", BW_UNIT_SECONDS},
    [BW_STAT_OUTPUT] = {"output", "busy passing on finished boxes", BW_UNIT_SECONDS},
    [BW_STAT_REPEATED] = {"repeated", "busy with what every worker must do for itself",
                          BW_UNIT_SECONDS},
    [BW_STAT_EXCLUSIVE] = {"exclusive", "busy with what only one worker at a time can do",
                           BW_UNIT_SECONDS},
    [BW_STAT_ALONE] = {"alone", "busy while all the others wait", BW_UNIT_SECONDS},
};

const bw_statistic *bw_statistic_at(size_t index)
{
    return index < BW_STAT_COUNT ? &statistics[index] : NULL;
}

void bw_search_stats(const bw_search *search, int worker, double row[BW_STAT_COUNT])
{
    memset(row, 0, BW_STAT_COUNT * sizeof *row);
    const bw_worker *w = search->workers[worker];
    if (!w)
        return;
    const bw_run_clock *clock = &search->clock;
    const bw_scratch *scratch = &w->examiner.contractor.propagator.scratch;
    const double not_working =
        bw_max((clock->ended > 0 ? clock->ended : bw_now()) - clock->began - w->meter.working, 0);
    row[BW_STAT_NODES] = (double)w->nodes;
    row[BW_STAT_OCCUPANCY] =
        scratch->lanes_offered ? (double)scratch->lanes_used / (double)scratch->lanes_offered : NAN;
    row[BW_STAT_STEALS] = (double)w->meter.steals;
    row[BW_STAT_ALONE] = worker == 0 ? bw_max(not_working - clock->waited, 0) : 0;
    row[BW_STAT_BUSY] = w->meter.working - w->meter.idle + row[BW_STAT_ALONE];
    row[BW_STAT_IDLE] = w->meter.idle;
    row[BW_STAT_PAUSED] = not_working - row[BW_STAT_ALONE];
    row[BW_STAT_COORDINATOR] = w->meter.coordinator;
    row[BW_STAT_OUTPUT] = w->meter.output;
    row[BW_STAT_REPEATED] = w->meter.repeated;
    row[BW_STAT_EXCLUSIVE] = w->meter.exclusive;
}
