#include "bench/scaling/job.h"

#include <stdio.h>
#include <stdlib.h>
#include <time.h>

void require(bool condition, const char *what)
{
    if (condition)
        return;
    fprintf(stderr, "projection: %s\n", what);
    exit(1);
}

bw_solver *new_solver(const job *j, int threads, const char *const *more)
{
    bw_error error = {BW_OUT_OF_MEMORY, "out of memory"};
    char count[16];
    snprintf(count, sizeof count, "%d", threads);
    bw_options *options = bw_options_new();
    bool ok = options && bw_options_set(options, j->option, j->value, &error) &&
              bw_options_set(options, "threads", count, &error);
    for (; ok && more && *more; more += 2)
        ok = bw_options_set(options, more[0], more[1], &error);
    bw_solver *solver = ok ? bw_solver_new(j->model, options, &error) : NULL;
    require(solver, error.message);
    bw_options_free(options);
    return solver;
}

outcome run_really(const job *j, int threads, const char *const *more)
{
    bw_error error;
    bw_solver *solver = new_solver(j, threads, more);
    const double began = bw_now(), cpu = cpu_seconds();
    require(bw_solver_run(solver, &error), error.message);
    const outcome result = {bw_now() - began, cpu_seconds() - cpu,
                            bw_solver_summary(solver)->nodes};
    bw_solver_free(solver);
    return result;
}

double cpu_seconds(void)
{
    struct timespec now;
    clock_gettime(CLOCK_THREAD_CPUTIME_ID, &now);
    return (double)now.tv_sec + 1e-9 * (double)now.tv_nsec;
}
