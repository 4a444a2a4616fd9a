/* Projects a job's speed on more cores than this machine has. docs/scaling.md has the assumptions.
 *
 * usage: projection MODEL eps|samples VALUE [NANOSECONDS FOR A CACHE LINE TO REACH ANOTHER CORE] */
#include <omp.h>
#include <stdio.h>
#include <stdlib.h>

#include "api/kinds/spread.h"
#include "bench/scaling/rehearsal.h"
#include "bench/scaling/stealing.h"
#include "parallel/summary.h"
#include "parallel/worker.h"

static const int core_counts[] = {1, 2, 16, 64, 256};
enum { ROWS = BW_COUNT(core_counts) };

/* In seconds. */
typedef struct {
    double start, spreading, pauses, rest;
} phases;

/* The calling thread's part of a real run of one node: it finds the CPUs, starts the threads and
 * makes its own worker. The threads of one run would serve the next, so they are let go each time.
 */
static double start_and_stop(const job *j, int threads)
{
    double least = INFINITY;
    for (int i = 0; i < 5; i++) {
        omp_pause_resource_all(omp_pause_soft);
        least = bw_min(run_really(j, threads, (const char *[]){"max-nodes", "1", NULL}).cpu, least);
    }
    return least;
}

/* Each worker takes its turn at one counter, at two barriers. */
static double pause_seconds(const job *j, int workers) { return 2 * (workers - 1) * j->transfer; }

/* From short runs with batches of 1, 2, 4 and so on. Only their ratios count. */
static stealing_costs measure_batches(const job *j)
{
    stealing_costs costs = {.transfer = j->transfer};
    for (int size = 1; size <= BW_BATCH; size *= 2) {
        char text[16];
        snprintf(text, sizeof text, "%d", size);
        const char *options[] = {"batch", text, "search", "dfs", "max-nodes", "300000", NULL};
        const outcome run = run_really(j, 1, options);
        costs.batch[size] = size * run.cpu / (double)run.nodes;
        for (int half = size / 2, k = half + 1; k < size; k++)
            costs.batch[k] =
                costs.batch[half] + (costs.batch[size] - costs.batch[half]) * (k - half) / half;
    }
    return costs;
}

static void project_paving(const job *j, double seconds_alone, phases *rows)
{
    stealing_costs costs = measure_batches(j);
    forest trees = {0};
    for (int i = 0; i < ROWS; i++) {
        bw_solver *solver = set_stage(j, core_counts[i]);
        rows[i].spreading = rehearse_opening(j, solver);
        const double began = cpu_seconds();
        require(bw_switch_frontier(&solver->run.search, &bw_work_stealing_frontier),
                "out of memory");
        rows[i].pauses = cpu_seconds() - began + 2 * pause_seconds(j, core_counts[i]);
        if (i == 0) {
            trees = record_forest(solver);
            const double scale =
                (seconds_alone - rows[0].spreading) / simulate_stealing(&trees, &costs, 1);
            for (int size = 1; size <= BW_BATCH; size++)
                costs.batch[size] *= scale;
        }
        rows[i].rest = simulate_stealing(&trees, &costs, core_counts[i]);
        bw_solver_free(solver);
    }
    forest_free(&trees);
}

/* The CPU time of the one part that a lone worker has. It falls into equal parts. */
static double measure_spread(bw_solver *solver, bw_summary *summary)
{
    for (int i = 0; i < solver->run.search.running; i++)
        bw_outbox_flush(&solver->run.search.workers[i]->outbox);
    size_t count;
    const double *samples = bw_solver_first_boxes(solver, &count);
    const double began = cpu_seconds();
    bw_search_summarise(&solver->run.search, summary);
    bw_measure_spread(&solver->run.search, samples, count, summary);
    return cpu_seconds() - began;
}

static void project_sampling(const job *j, phases *rows, double *spreads)
{
    sampling plays[ROWS];
    for (int i = 0; i < ROWS; i++)
        begin_sampling(&plays[i], j, core_counts[i]);
    for (bool goes_on = true; goes_on;) {
        goes_on = false;
        for (int i = 0; i < ROWS; i++)
            goes_on |= play_scene(&plays[i], j);
    }
    for (int i = 0; i < ROWS; i++) {
        bw_solver *solver = plays[i].solver;
        bw_summary summary = {0};
        rows[i].spreading = latest_time(&plays[i].clocks);
        rows[i].pauses = 3 * pause_seconds(j, core_counts[i]);
        rows[i].rest = measure_spread(solver, &summary) / core_counts[i];
        spreads[i] = summary.spread;
        bw_solver_free(solver);
    }
}

static double total(phases p) { return p.start + p.spreading + p.pauses + p.rest; }

static void print_table(const phases *rows, const double *spreads)
{
    printf("| cores | start ms | %s ms | pauses ms | %s ms | speed-up | efficiency |%s\n",
           spreads ? "sampling" : "opening", spreads ? "judging" : "stealing",
           spreads ? " spread |" : "");
    printf("| --- | --- | --- | --- | --- | --- | --- |%s\n", spreads ? " --- |" : "");
    for (int i = 0; i < ROWS; i++) {
        const double gain = total(rows[0]) / total(rows[i]);
        printf("| %d | %.1f | %.1f | %.2f | %.1f | %.2fx | %.0f%% |", core_counts[i],
               1e3 * rows[i].start, 1e3 * rows[i].spreading, 1e3 * rows[i].pauses,
               1e3 * rows[i].rest, gain, 100 * gain / core_counts[i]);
        if (spreads)
            printf(" %.4g |", spreads[i]);
        putchar('\n');
    }
}

int main(int count, char **words)
{
    require((count == 4 || count == 5) &&
                (!strcmp(words[2], "eps") || !strcmp(words[2], "samples")),
            "give MODEL eps|samples VALUE [NANOSECONDS]");
    setenv("HWLOC_PLUGINS_PATH", "", 0); /* as the program does */
    bw_error error;
    bw_model *model = bw_model_load(words[1], &error);
    require(model, error.message);
    const job j = {model, words[2], words[3], 1e-9 * (count == 5 ? strtod(words[4], NULL) : 100)};
    require(j.transfer > 0, "the nanoseconds must be a positive number");
    const bool is_sampling = !strcmp(j.option, "samples");
    const outcome one = run_really(&j, 1, NULL), two = run_really(&j, 2, NULL);
    phases rows[ROWS];
    double spreads[ROWS];
    for (int i = 0; i < ROWS; i++)
        rows[i].start = start_and_stop(&j, core_counts[i]);
    if (is_sampling)
        project_sampling(&j, rows, spreads);
    else
        project_paving(&j, one.cpu, rows);
    print_table(rows, is_sampling ? spreads : NULL);
    printf("\nReal runs: %.2f s on one thread, and %.2fx as fast on two.\n", one.seconds,
           one.seconds / two.seconds);
    bw_model_free(model);
    return 0;
}
