#include "cli/ampl.h"

#include <fenv.h>
#include <inttypes.h>
#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "cli/ampl_options.h"
#include "cli/signals.h"
#include "cli/sol.h"

/* The values of solve_result_num, within the ranges of ampl/mp's common.h. Callers take 100 to 199
 * for optimal and 300 to 399 for unbounded, and drop the point from 500 on, so what is only likely
 * goes with the limits. */
enum {
    SOLVED = 0,
    INFEASIBLE = 200,
    STOPPED_WITH_SOLUTION = 400, /* and the reason's code */
    GAP_LEFT = 430,
    SEEMS_UNBOUNDED = 431,
    STOPPED_WITHOUT_SOLUTION = 470, /* likewise */
    NOTHING_PROVED = 490
};

typedef struct {
    bw_solver *solver;
    double *point;
    bw_kind kind; /* of the box that it came from; pending while there is none */
} finding;

static bool out_of_memory(bw_error *error)
{
    *error = (bw_error){BW_OUT_OF_MEMORY, "out of memory"};
    return false;
}

static bool is_proved(bw_kind kind) { return kind == BW_INNER || kind == BW_CERTIFIED; }

/* Any point of an inner box will do, so take the smallest; of another, the centre is nearest to
 * the solution. */
static void take_point(finding *found, const bw_model *model, const double *row)
{
    found->kind = (bw_kind)row[0];
    for (size_t i = 0; i < bw_model_variable_count(model); i++) {
        const double lo = row[1 + 2 * i], hi = row[2 + 2 * i];
        const double aim = found->kind == BW_INNER || !isfinite(hi - lo) ? 0 : lo + (hi - lo) / 2;
        found->point[i] = fmin(fmax(bw_model_is_discrete(model, i) ? round(aim) : aim, lo), hi) + 0;
    }
}

/* The file's double, for a bound in the model's text: a decimal or "(p/q)". Any other bound was not
 * rounded, and gives NaN. */
static double bound_in_file(const char *text)
{
    char *end;
    const double number = strtod(text + (*text == '('), &end);
    return *end == '/' ? number / strtod(end + 1, NULL) : end == text ? NAN : number;
}

/* A bound such as 0.1 is rounded outward, so a point can lie one double outside what the caller
 * wrote. After its heading, the model's text has a line "name in [lo, hi];" for each variable. */
static void keep_within_bounds(double *point, const bw_model *model)
{
    const char *line = strchr(strstr(bw_model_text(model), "variables\n"), '\n') + 1;
    for (size_t i = 0; i < bw_model_variable_count(model); i++) {
        const char *end = strchr(line, '\n'), *open = memrchr(line, '[', (size_t)(end - line));
        const double lo = bound_in_file(open + 1), hi = bound_in_file(strchr(open, ' ') + 1);
        point[i] = fmin(fmax(point[i], lo), hi) + 0;
        line = end + 1;
    }
}

/* With an objective, the first proved box holds the best solution. Without, any one is enough. */
static void on_boxes(void *context, const double *rows, size_t count)
{
    finding *found = context;
    const bw_model *model = bw_solver_model(found->solver);
    const size_t columns = 1 + 2 * bw_model_variable_count(model);
    for (const double *row = rows; count-- && !is_proved(found->kind); row += columns)
        if (is_proved((bw_kind)row[0]) || (row[0] == BW_UNDECIDED && found->kind == BW_PENDING))
            take_point(found, model, row);
    if (is_proved(found->kind) && !bw_model_sense(model))
        bw_solver_stop(found->solver);
}

static int result_code(const bw_summary *summary, bool has_solution)
{
    const double lo = summary->optimum[0], hi = summary->optimum[1];
    const bool is_tight = isfinite(hi - lo) && hi - lo <= summary->gap * fmax(fmax(lo, -hi), 1);
    if (summary->status == BW_INFEASIBLE)
        return INFEASIBLE;
    if (!has_solution)
        return summary->status == BW_STOPPED ? STOPPED_WITHOUT_SOLUTION : NOTHING_PROVED;
    if (!summary->sense || is_tight)
        return SOLVED;
    if (summary->is_unbounded)
        return SEEMS_UNBOUNDED;
    return summary->status == BW_STOPPED ? STOPPED_WITH_SOLUTION : GAP_LEFT;
}

/* What common.h adds to the code of a stop. */
static int reason_code(bw_reason reason, bool has_solution)
{
    switch (reason) {
    case BW_SIGNAL: return 1;
    case BW_TIME_LIMIT: return 2;
    case BW_NODE_LIMIT: return 4;
    case BW_BOX_LIMIT: return has_solution ? 8 : 0;
    case BW_MEMORY_LIMIT: return 10;
    default: return 0;
    }
}

static const char *verdict(int code, bw_sense sense)
{
    switch (code) {
    case SOLVED: return sense ? "optimal within the gap, proved" : "a solution is proved";
    case INFEASIBLE: return "proved infeasible";
    case STOPPED_WITH_SOLUTION: return "a solution is proved, but not that it is optimal";
    case GAP_LEFT: return "a solution is proved, but the gap could not be closed";
    case SEEMS_UNBOUNDED: return "seems unbounded; the objective of a solution passes 1e100";
    case STOPPED_WITHOUT_SOLUTION: return "no solution is proved";
    default: return "the point is close to meeting the constraints, but no solution is proved";
    }
}

static sol_answer conclude(const bw_summary *summary, const finding *found)
{
    sol_answer answer = {.code = result_code(summary, is_proved(found->kind))};
    if (is_proved(found->kind) || (answer.code == NOTHING_PROVED && found->kind == BW_UNDECIDED))
        answer.point = found->point;
    char stop[64] = "", ends[2][32], optimum[128] = "";
    if (summary->status == BW_STOPPED && answer.code != SOLVED)
        snprintf(stop, sizeof stop, "stopped (%s); ", bw_reason_name(summary->reason));
    for (int i = 0; i < 2; i++) {
        fesetround(i ? FE_UPWARD : FE_DOWNWARD);
        snprintf(ends[i], sizeof ends[i], "%.12g", summary->optimum[i]);
    }
    fesetround(FE_TONEAREST);
    if (summary->sense && answer.code != INFEASIBLE)
        snprintf(optimum, sizeof optimum, "\nThe %s lies in [%s, %s].",
                 summary->sense == BW_MINIMIZE ? "minimum" : "maximum", ends[0], ends[1]);
    snprintf(answer.message, sizeof answer.message, "Boxwood %s: %s%s.%s", bw_version(), stop,
             verdict(answer.code, summary->sense), optimum);
    if (answer.code == STOPPED_WITH_SOLUTION || answer.code == STOPPED_WITHOUT_SOLUTION)
        answer.code += reason_code(summary->reason, answer.code == STOPPED_WITH_SOLUTION);
    return answer;
}

/* Whole lines, since callers pass them through a pipe. The context is when the next is due. */
static void log_progress(void *context, const bw_summary *summary)
{
    double *due = context;
    if (summary->seconds < *due)
        return;
    *due = floor(summary->seconds) + 1;
    printf("%6.0f s %14" PRIu64 " nodes", summary->seconds, summary->nodes);
    if (summary->sense)
        printf(", optimum from about %.6g to %.6g", summary->optimum[0], summary->optimum[1]);
    putchar('\n');
    fflush(stdout);
}

static bool solve(const char *nl_path, const char *sol_path, const ampl_options *options,
                  bw_error *error)
{
    bw_model *model = bw_model_load_as(nl_path, options->exact_doubles ? "nl-exact" : "nl", error);
    if (!model)
        return false;
    for (size_t i = 0; bw_model_warning(model, i); i++)
        fprintf(stderr, "%s\n", bw_model_warning(model, i));
    finding found = {bw_solver_new(model, options->search, error),
                     calloc(bw_model_variable_count(model), sizeof(double)), BW_PENDING};
    bool ok = found.solver && (found.point || out_of_memory(error));
    double log_due = 1;
    if (ok) {
        bw_solver_on_boxes(found.solver, on_boxes, &found);
        if (options->logs_progress)
            bw_solver_on_progress(found.solver, log_progress, &log_due);
        direct_signals_to(found.solver);
        ok = bw_solver_run(found.solver, error);
        direct_signals_to(NULL);
    }
    if (ok) {
        keep_within_bounds(found.point, model);
        const sol_answer answer = conclude(bw_solver_summary(found.solver), &found);
        puts(answer.message);
        ok = write_sol(sol_path, nl_path, model, &answer, error);
    }
    free(found.point);
    bw_solver_free(found.solver);
    bw_model_free(model);
    return ok;
}

bool is_ampl_call(int count, char **words)
{
    return count == 2 ? !strcmp(words[1], "-v") : count > 2 && !strcmp(words[2], "-AMPL");
}

static char *path_of(const char *stub, const char *extension)
{
    size_t length = strlen(stub);
    if (length > 3 && !strcmp(stub + length - 3, ".nl"))
        length -= 3;
    char *path;
    return asprintf(&path, "%.*s%s", (int)length, stub, extension) < 0 ? NULL : path;
}

bool answer_ampl(int count, char **words, bw_options *options, bw_error *error)
{
    if (count == 2) {
        printf("boxwood %s\n", bw_version());
        return true;
    }
    char *nl_path = path_of(words[1], ".nl"), *sol_path = path_of(words[1], ".sol");
    ampl_options given = {.search = options};
    bw_options_start_clock(options);
    const bool ok = nl_path && sol_path ? read_ampl_options(&given, count - 3, words + 3, error) &&
                                              solve(nl_path, sol_path, &given, error)
                                        : out_of_memory(error);
    free(nl_path);
    free(sol_path);
    return ok;
}
