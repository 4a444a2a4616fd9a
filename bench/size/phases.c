/* phases MODEL NODES: prints the CPU seconds and the peak megabytes of loading, of set-up and of
 * the first nodes on one thread, a line each; then the nodes done. */
#include <stdio.h>
#include <sys/resource.h>
#include <time.h>

#include "boxwood.h"

static void end_phase(double *since)
{
    struct rusage usage;
    getrusage(RUSAGE_SELF, &usage);
    const double now = (double)clock() / CLOCKS_PER_SEC;
    printf("%.4f %.1f\n", now - *since, (double)usage.ru_maxrss / 1024);
    fflush(stdout);
    *since = now;
}

static bool solve(const bw_model *model, const char *nodes, double *since, bw_error *error)
{
    bw_options *options = bw_options_new();
    bw_solver *solver = options && bw_options_set(options, "threads", "1", error) &&
                                bw_options_set(options, "max-nodes", nodes, error)
                            ? bw_solver_new(model, options, error)
                            : NULL;
    if (solver)
        end_phase(since);
    const bool ok = solver && bw_solver_run(solver, error);
    if (ok) {
        end_phase(since);
        printf("%llu\n", (unsigned long long)bw_solver_summary(solver)->nodes);
    }
    bw_solver_free(solver);
    bw_options_free(options);
    return ok;
}

int main(int count, char **arguments)
{
    bw_error error = {.message = "usage: phases MODEL NODES"};
    double since = (double)clock() / CLOCKS_PER_SEC;
    bw_model *model = count == 3 ? bw_model_load(arguments[1], &error) : NULL;
    if (model)
        end_phase(&since);
    const bool ok = model && solve(model, arguments[2], &since, &error);
    if (!ok)
        fprintf(stderr, "%s\n", error.message);
    bw_model_free(model);
    return !ok;
}
