#include "api/plot/timeline.h"

#include <math.h>
#include <stdlib.h>

#include "core/base/error.h"

bool bw_timeline_init(bw_timeline *timeline, const bw_solver *solver, bw_error *error)
{
    *timeline = (bw_timeline){
        solver, .milestones = calloc(solver->run.source->history.count + 2, sizeof(bw_milestone)),
        .count = 1};
    return timeline->milestones || bw_fail_memory(error);
}

/* Passes the moments at which the file was smaller than this. */
static void advance(bw_timeline *timeline, uint64_t size)
{
    const bw_history *history = &timeline->solver->run.source->history;
    for (; timeline->count <= history->count; timeline->count++) {
        const bw_moment *moment = &history->at[timeline->count - 1];
        if (moment->mark.size >= size)
            return;
        timeline->so_far.seconds = moment->mark.seconds;
        timeline->so_far.nodes = moment->is_snapshot ? (double)moment->nodes : NAN;
        timeline->milestones[timeline->count] = timeline->so_far;
    }
}

static double volume_of(const bw_model *model, const double *row)
{
    double volume = 1;
    for (size_t v = 0; v < model->variables.count; v++)
        volume *= bw_is_discrete(&model->variables.at[v]) ? 1 : row[2 + 2 * v] - row[1 + 2 * v];
    return volume > 0 ? volume : 0; /* also for 0 times infinity */
}

void bw_timeline_add(bw_timeline *timeline, const double *rows, size_t count)
{
    const bw_solver *solver = timeline->solver;
    advance(timeline, solver->run.source->visited);
    for (const double *row = rows; count-- && row[0] != BW_PENDING;
         row += solver->run.delivery.columns) {
        timeline->so_far.boxes[(int)row[0]]++;
        timeline->so_far.volume[(int)row[0]] += volume_of(solver->run.model, row);
    }
}

void bw_timeline_finish(bw_timeline *timeline)
{
    advance(timeline, UINT64_MAX);
    timeline->so_far.seconds = timeline->solver->summary.seconds;
    timeline->so_far.nodes = (double)timeline->solver->summary.nodes;
    timeline->milestones[timeline->count++] = timeline->so_far;
}
