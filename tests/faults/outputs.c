/* Box files, run files, and what is made from run files. An output is whole or untouched, and a run
 * file always leads to the undisturbed result. */
#include <unistd.h>

#include "tests/faults/files.h"
#include "tests/faults/outcome.h"
#include "tests/faults/scenarios.h"

#define RUN "m.run"

typedef struct {
    const char *name;
    scenario *play;
    const char *model;
    const char *earlier; /* the options of the run whose file is there at the start; or NULL */
    const char *options;
    const char *output; /* or NULL */
} job;

static outcome result, whole, later;

/* Frees the solver. */
static bool run_undisturbed(outcome *o, bw_solver *solver, bw_error *error)
{
    const bool ok = solver && run_into(o, solver, error);
    bw_solver_free(solver);
    return expect(ok, "without the fault: %s", error->message);
}

static void solve_undisturbed(outcome *o, const char *text, const char *words, const char *run)
{
    bw_error error;
    bw_model *model = parse(text);
    bw_options *options = parse_options(words);
    bw_solver *solver = bw_solver_new(model, options, &error);
    assert_true(solver && (!run || bw_solver_keep_run(solver, run, false, &error)));
    run_undisturbed(o, solver, &error);
    bw_options_free(options);
    bw_model_free(model);
}

/* The run file is made once, since it holds times. */
static void put_inputs(const job *j)
{
    static char run[1 << 18];
    static size_t size;
    if (is_rehearsal()) {
        solve_undisturbed(&whole, j->model, "threads=1 eps=0.3", NULL);
        if (j->earlier) {
            solve_undisturbed(&later, j->model, j->earlier, RUN);
            const char *bytes = read_file(RUN, &size);
            assert_true(bytes && size <= sizeof run);
            memcpy(run, bytes, size);
        }
    }
    if (j->earlier)
        put_bytes(RUN, run, size);
    if (j->output)
        put_earlier_output(j->output);
}

static size_t count_lines(const char *text)
{
    size_t count = 0;
    for (; *text; text++)
        count += *text == '\n';
    return count;
}

static void take_box_file(const char *name, bool ok)
{
    enum { NPY_HEADER = 128 };
    size_t size;
    const char *bytes = take_output(name, &size);
    if (!expect(!bytes == !ok, "%s was %sreplaced", name, ok ? "not " : "") || !bytes)
        return;
    char shape[50];
    snprintf(shape, sizeof shape, "(%zu, %zu)", result.count, result.columns);
    const size_t numbers = result.count * result.columns * sizeof(double);
    expect(strstr(name, ".csv") ? strlen(bytes) == size && count_lines(bytes) == 1 + result.count
                                : size == NPY_HEADER + numbers && strstr(bytes + 10, shape) &&
                                      !memcmp(bytes + NPY_HEADER, result.numbers, numbers),
           "%s does not hold the boxes", name);
}

static void take_run_file(const job *j, bool ok)
{
    if (access(RUN, F_OK)) {
        expect(!ok && !j->earlier, "the run file is gone");
        return;
    }
    bw_error error;
    if (run_undisturbed(&later, bw_solver_export(RUN, &error), &error) && ok)
        expect(!memcmp(later.summary.boxes, result.summary.boxes, sizeof later.summary.boxes),
               "the run file does not hold the result");
    bw_options *options = parse_options("threads=1");
    if (run_undisturbed(&later, bw_solver_resume(RUN, options, &error), &error)) {
        expect_consistent(&later, later.summary.samples ? BW_BOX_LIMIT : BW_NO_REASON);
        const bool is_repeatable = !strcmp(j->model, RING) && later.summary.eps == 0.3 &&
                                   !(j->earlier && strstr(j->earlier, "eps=0.6"));
        (is_repeatable ? expect_part_of : expect_sound)(&later, &whole);
    }
    bw_options_free(options);
    unlink(RUN);
}

/* Runs and frees the solver, which is NULL after an error. The faults last through the freeing. */
static void finish(const job *j, bw_solver *solver, bw_error *error)
{
    if (solver)
        bw_solver_snapshot(solver);
    const bool ok = solver && (!j->output || bw_solver_write_boxes(solver, j->output, error)) &&
                    run_into(&result, solver, error);
    bw_solver_free(solver);
    if (end(ok)) {
        expect_consistent(&result, result.summary.samples ? BW_BOX_LIMIT : BW_NODE_LIMIT);
        expect_sound(&result, &whole);
    }
    if (j->output)
        take_box_file(j->output, ok);
    take_run_file(j, ok);
}

static void keep_run(const void *data)
{
    const job *j = data;
    put_inputs(j);
    bw_model *model = parse(j->model);
    bw_options *options = try_options(j->options, NULL);
    bw_error *error = begin();
    bw_solver *solver = bw_solver_new(model, options, error);
    if (solver && !bw_solver_keep_run(solver, RUN, j->earlier != NULL, error)) {
        bw_solver_free(solver);
        solver = NULL;
    }
    finish(j, solver, error);
    bw_options_free(options);
    bw_model_free(model);
}

static void resume(const void *data)
{
    const job *j = data;
    put_inputs(j);
    bw_options *options = try_options(j->options, NULL);
    bw_error *error = begin();
    finish(j, bw_solver_resume(RUN, options, error), error);
    bw_options_free(options);
}

static void export(const void *data)
{
    put_inputs(data);
    bw_error *error = begin();
    finish(data, bw_solver_export(RUN, error), error);
}

static void verify(const void *data)
{
    const job *j = data;
    put_inputs(j);
    bw_options *options = try_options(j->options, NULL);
    bw_verification v;
    if (end(bw_verify(RUN, options, &v, begin()))) {
        expect(!v.failed && v.inner + v.certified, "a good box failed: %s", v.first_failure);
        expect_as_rehearsed("the count", (const uint64_t[]){v.inner, v.certified},
                            2 * sizeof v.inner);
    }
    bw_options_free(options);
    unlink(RUN);
}

static void plot(const void *data)
{
    const job *j = data;
    put_inputs(j);
    const bool ok = end(bw_plot(RUN, j->output, "y,x", begin()));
    size_t size;
    const char *bytes = take_output(j->output, &size);
    if (expect(!bytes == !ok, "the plot was %sreplaced", ok ? "not " : "") && bytes)
        expect_as_rehearsed("the plot", bytes, size);
    unlink(RUN);
}

/* So many that they are merged on a grid. */
static void plot_boxes(const void *unused)
{
    enum { COUNT = 30100, COLUMNS = 5 };
    static double rows[COUNT][COLUMNS];
    (void)unused;
    for (int i = 0; i < COUNT; i++) {
        const double x = i % 7;
        memcpy(rows[i], (double[]){i % 500 ? BW_INNER : BW_PENDING, x, x + 1, -x, 0}, sizeof *rows);
    }
    bw_model *model = parse(RING);
    char *svg = bw_plot_boxes(model, *rows, COUNT, false, NULL, begin());
    if (end(svg != NULL))
        expect_as_rehearsed("the picture", svg, strlen(svg));
    bw_plot_free(svg);
    bw_model_free(model);
}

#define TIES                                                                                       \
    "variables x in [0.2, 3]; n integer in [0, 5]; constraints 0.1*n = 0.3; x^3 - 4*x^2 + 5*x >= " \
    "0.6 + sin(5*x); end"
#define STOPPED "threads=1 eps=0.3 max-nodes=40"

static const job jobs[] = {
    {"new run", keep_run, RING, NULL, STOPPED, "boxes.csv"},
    {"new run on threads", keep_run, RING, NULL, "threads=2 eps=0.3", "boxes.csv"},
    {"ranks: new run", keep_run, RING, NULL, "partner threads=1 eps=0.3", "boxes.csv"},
    {"ranks: resume", resume, RING, STOPPED, "partner threads=1", "boxes.npy"},
    {"overwrite", keep_run, RING, STOPPED, "threads=1 eps=0.3", "boxes.npy"},
    {"resume", resume, RING, STOPPED, "threads=1 max-nodes=20", "boxes.npy"},
    {"resume roots", resume, ROOTS, "threads=1 max-nodes=5", "threads=1", NULL},
    {"resume an objective", resume, DESIGN, "threads=1 max-nodes=2", "threads=1", NULL},
    {"resume samples", resume, CIRCLE, "threads=1 samples=5", "threads=1 samples=9", NULL},
    {"resume explained", resume, CIRCLE, STOPPED " search=dbt", "threads=1", NULL},
    {"refine", resume, RING, "threads=1 eps=0.6", "threads=1 eps=0.3", NULL},
    {"export", export, RING, STOPPED, NULL, "boxes.csv"},
    {"verify inner boxes", verify, RING, "threads=1 eps=0.6", "threads=2", NULL},
    {"verify by bisection and in rationals", verify, TIES, "threads=1 eps=0.3", "threads=1", NULL},
    {"verify roots", verify, ROOTS, "threads=1", "threads=1", NULL},
    {"verify an optimum", verify, DESIGN, "threads=1", "threads=1", NULL},
    {"plot", plot, RING, STOPPED, NULL, "plot.svg"},
    {"report", plot, CIRCLE, "threads=1 samples=5", NULL, "plot.html"},
    {"report of components", plot, CIRCLE, "threads=1 eps=0.5 components", NULL, "plot.html"}};

void sweep_outputs(void)
{
    for (const job *j = jobs; j < jobs + BW_COUNT(jobs); j++)
        sweep(j->name, j->play, j, USES_FILES);
    sweep("plot of rows", plot_boxes, NULL, 0);
}
