#include "cli/ampl.h"

#include <fenv.h>
#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "cli/arguments.h"
#include "cli/signals.h"
#include "cli/sol.h"

/* Callers take 100 to 199 for optimal and 300 to 399 for unbounded, so what is only likely goes
 * with the limits. */
enum {
    SOLVED = 0,
    INFEASIBLE = 200,
    STOPPED_WITH_SOLUTION = 400,
    GAP_LEFT = 401,
    SEEMS_UNBOUNDED = 402,
    STOPPED_WITHOUT_SOLUTION = 410,
    NOTHING_PROVED = 500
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

/* "key=value" or a switch. AMPL's users write time_limit for time-limit. */
static bool set_option(bw_options *options, const char *word, bw_error *error)
{
    char name[64];
    const size_t length = strcspn(word, "=");
    const char *value = word[length] ? word + length + 1 : NULL;
    snprintf(name, sizeof name, "%.*s", (int)length, word);
    for (char *at = name; (at = strchr(at, '_'));)
        *at = '-';
    if (!strcmp(name, "wantsol")) /* asks for the file that is always written */
        return true;
    const bw_option *option;
    for (size_t i = 0; (option = bw_option_at(i)) && strcmp(option->name, name) != 0;)
        i++;
    if (!option || !strcmp(name, "samples"))
        return refuse(error, "unknown option '%.*s' for -AMPL", (int)length, word);
    if (option->argument && !value)
        return refuse(error, "write the option '%s' as %s=%s", word, word, option->argument);
    if (option->argument || !value)
        return bw_options_set(options, name, value, error);
    if (strcmp(value, "0") != 0 && strcmp(value, "1") != 0)
        return refuse(error, "the switch '%s' takes 0 or 1", name);
    return *value == '0' || bw_options_set(options, name, NULL, error);
}

static bool set_options(bw_options *options, int count, char **words, bw_error *error)
{
    const char *listed = getenv("boxwood_options");
    char *copy = strdup(listed ? listed : "");
    /* The answer is one point, so its box must be narrow. */
    bool ok = copy ? bw_options_set(options, "eps", "1e-8", error) : out_of_memory(error);
    for (char *rest = copy, *word; ok && (word = strsep(&rest, " \t\r\n"));)
        ok = !*word || set_option(options, word, error);
    free(copy);
    for (int i = 3; ok && i < count; i++)
        ok = set_option(options, words[i], error);
    return ok;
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
    return answer;
}

static bool solve(const char *nl_path, const char *sol_path, const bw_options *options,
                  bw_error *error)
{
    bw_model *model = bw_model_load_as(nl_path, "nl", error);
    if (!model)
        return false;
    for (size_t i = 0; bw_model_warning(model, i); i++)
        fprintf(stderr, "%s\n", bw_model_warning(model, i));
    finding found = {bw_solver_new(model, options, error),
                     calloc(bw_model_variable_count(model), sizeof(double)), BW_PENDING};
    bool ok = found.solver && (found.point || out_of_memory(error));
    if (ok) {
        bw_solver_on_boxes(found.solver, on_boxes, &found);
        direct_signals_to(found.solver);
        ok = bw_solver_run(found.solver, error);
        direct_signals_to(NULL);
    }
    if (ok) {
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
    const bool ok = nl_path && sol_path ? set_options(options, count, words, error) &&
                                              solve(nl_path, sol_path, options, error)
                                        : out_of_memory(error);
    free(nl_path);
    free(sol_path);
    return ok;
}
