#include "cli/program.h"

#include <errno.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "cli/ampl.h"
#include "cli/ask.h"
#include "cli/live_report.h"
#include "cli/manual.h"
#include "cli/report.h"
#include "cli/script.h"
#include "cli/signals.h"
#include "cli/watchdog.h"

enum { STATUS_FAILURE = 1, STATUS_BAD_INPUT = 2 };

static int complain(const char *prefix, const bw_error *error)
{
    fprintf(stderr, "%s%s\n", prefix, error->message);
    return error->code == BW_BAD_INPUT ? STATUS_BAD_INPUT : STATUS_FAILURE;
}

static void report(FILE *out, const arguments *given, const bw_solver *solver,
                   const bw_diagnosis *diagnosis, const bw_overview *overview)
{
    const bw_model *model = bw_solver_model(solver);
    const size_t count = bw_model_constraint_count(model) + 1;
    uint64_t *usage = calloc(count, sizeof *usage);
    const blame blamed = {calloc(count, sizeof(bool)), given->usage ? usage : NULL};
    const bool is_explained =
        bw_solver_summary(solver)->is_explained && usage && blamed.is_in_conflict;
    if (is_explained)
        bw_solver_blame(solver, blamed.is_in_conflict, usage);
    if (given->json)
        print_json(out, solver, is_explained ? &blamed : NULL, diagnosis, overview, given->stats);
    else
        print_summary(out, given, model, solver, is_explained ? &blamed : NULL, diagnosis,
                      overview);
    free(usage);
    free(blamed.is_in_conflict);
}

static void print_notice(void *shows_progress, const char *text)
{
    if (*(const bool *)shows_progress)
        clear_progress(stderr);
    fprintf(stderr, "boxwood: %s.\n", text);
}

static bool run(const arguments *given, bw_solver *solver, bw_error *error)
{
    bool shows_progress =
        isatty(STDERR_FILENO) && !(boxes_take_stdout(given) && isatty(STDOUT_FILENO));
    if (shows_progress)
        bw_solver_on_progress(solver, print_progress, solver);
    bw_solver_on_notice(solver, print_notice, &shows_progress);
    if (given->command != COMMAND_EXPORT) {
        direct_signals_to(solver);
        watchdog_allow_grace();
    }
    /* A named pipe does not open until it has a reader, so the watchdog stays on until then. */
    bool ok = !given->boxes || bw_solver_write_boxes(solver, given->boxes, error);
    if (given->command != COMMAND_EXPORT)
        watchdog_stop();
    const bool keeps_run = given->snapshot && given->command < COMMAND_RESUME;
    live_report live = {0};
    ok = ok &&
         (!keeps_run || bw_solver_keep_run(solver, given->snapshot, given->overwrite, error)) &&
         begin_live_report(&live, given, solver, error) && bw_solver_run(solver, error);
    direct_signals_to(NULL);
    if (shows_progress)
        clear_progress(stderr);
    /* The result stands even if there is no memory left for a hint. */
    const bw_diagnosis none = {.miss = INFINITY},
                       *diagnosis = ok ? bw_solver_diagnose(solver, NULL) : NULL;
    if (!ok) {
        end_live_report(&live, false, error);
        return false;
    }
    const bw_overview nothing = {0}, *overview = bw_solver_overview(solver, NULL);
    watchdog_printing();
    report(boxes_take_stdout(given) ? stderr : stdout, given, solver, diagnosis ? diagnosis : &none,
           overview ? overview : &nothing);
    fflush(stdout);
    if (given->report)
        watchdog_stop(); /* a large run file takes a while to draw */
    return end_live_report(&live, true, error);
}

static int exit_status(bool ok, const bw_error *error)
{
    const int status = ok ? 0 : complain("boxwood: ", error);
    return stopping_signal() ? signal_status() : status;
}

/* The solver is NULL if making it failed with this error. */
static int run_and_free(const arguments *given, bw_solver *solver, bw_error *error)
{
    const bool ok = solver && run(given, solver, error);
    bw_solver_free(solver);
    if (ok || error->code != BW_INTERRUPTED)
        return exit_status(ok, error);
    watchdog_report(given, stopping_signal());
    return signal_status();
}

/* A session's limit counts by question, so the one question gets what loading has left of it. */
static bool shorten_time_limit(const arguments *given, bw_error *error)
{
    const double limit = bw_options_time_limit(given->options);
    char left[32];
    snprintf(left, sizeof left, "%g", fmax(limit - watchdog_elapsed(), fmin(limit, 1e-3)));
    return limit == 0 || given->command == COMMAND_SHELL ||
           bw_options_set(given->options, "time-limit", left, error);
}

static int ask(const arguments *given, const bw_model *model, bw_error *error)
{
    bw_session *session =
        shorten_time_limit(given, error) ? bw_session_new(model, given->options, error) : NULL;
    direct_signals_to_session(session);
    (given->command == COMMAND_SHELL ? watchdog_stop : watchdog_allow_grace)();
    if (session && !given->json)
        print_tolerance(stdout, given->tolerance);
    const bool ok =
        session && (given->command == COMMAND_WHY     ? ask_why
                    : given->command == COMMAND_RELAX ? ask_relax
                                                      : run_shell)(given, session, error);
    direct_signals_to_session(NULL);
    bw_session_free(session);
    return exit_status(ok, error);
}

static bw_model *load(const arguments *given, bw_error *error)
{
    const char *format = given->exact_doubles ? "nl-exact" : given->format;
    bw_model *model = bw_model_load_as(given->input, format, error);
    if (!model || !given->objective_as_variable)
        return model;
    bw_model *changed = bw_model_objective_as_variable(model, error);
    bw_model_free(model);
    return changed;
}

static int work_on_model(const arguments *given)
{
    bw_error error;
    bw_model *model = load(given, &error);
    if (!model) /* a fault in the text starts with its place, for editors to jump to */
        return complain(error.code == BW_BAD_INPUT ? "" : "boxwood: ", &error);
    watchdog_name_variables(model);
    const bool gets_more_constraints = given->command == COMMAND_SHELL || given->assumptions;
    for (size_t i = 0; bw_model_warning(model, i); i++)
        if ((!gets_more_constraints || !bw_model_warns_of_unused(model, i)) &&
            !(given->command == COMMAND_RANGES && bw_model_warns_of_watched(model, i, given->vars)))
            fprintf(stderr, "%s\n", bw_model_warning(model, i));
    int status = given->command >= COMMAND_WHY
                     ? ask(given, model, &error)
                     : run_and_free(given, bw_solver_new(model, given->options, &error), &error);
    bw_model_free(model);
    return status;
}

static int verify(const arguments *given)
{
    bw_error error;
    bw_verification result;
    if (!bw_verify(given->input, given->options, &result, &error))
        return complain("boxwood: ", &error);
    (given->json ? print_verification_json : print_verification)(stdout, &result);
    if (result.failed)
        fprintf(stderr, "boxwood: could not prove the box %s\n", result.first_failure);
    return result.failed ? STATUS_FAILURE : 0;
}

/* The ranks of a cluster must end together, so they do without the watchdog. */
static bool begin(arguments *given, bool is_cluster, bw_error *error)
{
    /* A script has nothing to save, so a signal just ends it; and its limit is for each check. */
    if (given->command >= COMMAND_HELP || given->command == COMMAND_SMT)
        return true;
    bw_options_start_clock(given->options);
    if (!is_cluster)
        watchdog_start(given);
    if (!given->salvage)
        return true;
    if (!bw_salvage(given->input, given->salvage, given->overwrite, error))
        return false;
    fprintf(stderr, "boxwood: copied the last whole snapshot of %s to %s.\n", given->input,
            given->salvage);
    given->input = given->salvage;
    given->salvage = NULL;
    if (!is_cluster)
        watchdog_name_outputs();
    return true;
}

static int dispatch(arguments *given, int count, char **words, bool is_cluster)
{
    bw_error error = {BW_OUT_OF_MEMORY, "out of memory"};
    if (given->options && is_ampl_call(count, words))
        return exit_status(answer_ampl(count, words, given->options, &error), &error);
    if (!given->options || !read_arguments(given, count, words, &error) ||
        !begin(given, is_cluster, &error))
        return complain("boxwood: ", &error);
    switch (given->command) {
    case COMMAND_HELP: print_help(stdout); return 0;
    case COMMAND_VERSION: printf("boxwood %s\n", bw_version()); return 0;
    case COMMAND_MANUAL: print_manual(stdout); return 0;
    case COMMAND_COMPLETION:
        return exit_status(print_completion(stdout, given->shell, &error), &error);
    case COMMAND_PLOT:
        return exit_status(bw_plot(given->input, given->output, given->vars, &error), &error);
    case COMMAND_RESUME:
        return run_and_free(given, bw_solver_resume(given->input, given->options, &error), &error);
    case COMMAND_EXPORT:
        return run_and_free(given,
                            given->clusters_run
                                ? bw_solver_export_components(given->input, given->options, &error)
                                : bw_solver_export(given->input, &error),
                            &error);
    case COMMAND_SMT: return exit_status(run_script(given, &error), &error);
    case COMMAND_VERIFY: return verify(given);
    default: return work_on_model(given);
    }
}

void prepare_process(void)
{
    /* hwloc's plugins find graphics cards and the like, and take longer to load than a small
     * model takes to solve. */
    setenv("HWLOC_PLUGINS_PATH", "", 0);
    ignore_stray_signals();
}

int run_program(int count, char **words, const bw_transport *transport)
{
    arguments given = {.options = bw_options_new()};
    if (given.options)
        bw_options_use_transport(given.options, transport);
    int status = dispatch(&given, count, words, transport && transport->ranks > 1);
    watchdog_printing();
    bw_options_free(given.options);
    free(given.assumptions);
    const bool is_printed = !fflush(stdout) && !ferror(stdout);
    watchdog_stop();
    if (!is_printed) {
        fprintf(stderr, "boxwood: cannot write standard output: %s\n", strerror(errno));
        return STATUS_FAILURE;
    }
    return status;
}
