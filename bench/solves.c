/* Whole solves, through the public interface. */
#include <stdio.h>
#include <stdlib.h>

#include "bench/suites.h"
#include "boxwood.h"

typedef struct {
    const char *model, *eps, *threads, *flag;
} subject;

static void solve(bench_state *state, const void *argument)
{
    const subject *s = argument;
    char path[100];
    snprintf(path, sizeof path, "examples/%s.mbx", s->model);
    bw_model *model = bw_model_load(path, NULL);
    bw_options *options = bw_options_new();
    if (!model || !options || !bw_options_set(options, "eps", s->eps, NULL) ||
        !bw_options_set(options, "threads", s->threads, NULL) ||
        !bw_options_set(options, "contract", "hc4", NULL) ||
        !bw_options_set(options, "search", "dfs", NULL) ||
        (s->flag && !bw_options_set(options, s->flag, NULL, NULL)))
        abort();
    bw_summary last = {0};
    while (bench_running(state)) {
        bw_solver *solver = bw_solver_new(model, options, NULL);
        if (!solver || !bw_solver_run(solver, NULL))
            abort();
        last = *bw_solver_summary(solver);
        bw_solver_free(solver);
    }
    bench_time_per(state, "node", (double)last.nodes);
    bench_counter(state, "boxes", (double)(last.boxes[BW_INNER] + last.boxes[BW_UNDECIDED]));
    bench_counter(state, "inner_share",
                  last.volume[BW_INNER] / (last.volume[BW_INNER] + last.volume[BW_UNDECIDED]));
    bw_options_free(options);
    bw_model_free(model);
}

void register_solves(void)
{
    static const subject subjects[] = {{"torus", "0.05", "1", NULL},
                                       {"torus", "0.05", "2", NULL},
                                       {"slice4", "0.03", "1", NULL},
                                       {"arm4", "0.1", "1", NULL},
                                       {"decay-fit", "0.02", "1", NULL},
                                       {"flower", "0.005", "1", NULL},
                                       {"flower", "0.005", "1", "no-eliminate"},
                                       {"rpr-workspace", "0.5", "1", NULL},
                                       {"rpr-workspace", "0.5", "1", "no-eliminate"},
                                       {"coslog", "0.4", "1", NULL},
                                       {"coslog", "0.4", "1", "no-eliminate"}};
    for (const subject *s = subjects; s < subjects + sizeof subjects / sizeof *s; s++) {
        char name[100];
        snprintf(name, sizeof name, "solve/%s/eps:%s/threads:%s%s%s", s->model, s->eps, s->threads,
                 s->flag ? "/" : "", s->flag ? s->flag : "");
        bench_register(name, solve, s);
    }
}
