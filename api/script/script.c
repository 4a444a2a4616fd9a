/* The commands of a script that ask something. io/smtlib has those that declare and assert. */
#include "api/script/script.h"

#include <stdlib.h>

#include "core/base/error.h"
#include "core/base/rounding.h"

bw_script *bw_script_new(const char *name, const bw_options *options, bw_error *error)
{
    bw_script *s = calloc(1, sizeof *s);
    const bw_rounding callers = bw_round_nearest();
    const bool ok = s && bw_smt_init(&s->reader, name);
    bw_round_restore(callers);
    if (ok && options)
        s->options = *options;
    if (ok && s->options.tolerance == 0)
        return s;
    if (ok)
        bw_fail(error, BW_BAD_INPUT, "the answer to a script is exact, so it takes no --tolerance");
    else
        bw_fail_memory(error);
    bw_script_free(s);
    return NULL;
}

void bw_script_free(bw_script *s)
{
    if (!s)
        return;
    bw_forget_check(s);
    bw_smt_free(&s->reader);
    free(s->response.text.at);
    free(s->checked.at);
    free(s->core.at);
    free(s->solution.at);
    free(s);
}

void bw_script_stop(bw_script *s) { atomic_store(&s->wants_stop, true); }
bool bw_script_is_over(const bw_script *s) { return s->is_over || atomic_load(&s->wants_stop); }

static void respond(bw_script *s, const char *line)
{
    bw_text_buffer_print(&s->response, "%s\n", line);
}

/* Models and cores are always there to be had. */
static void set_option(bw_script *s, const bw_sexpr *command)
{
    static const char *const harmless[] = {":produce-models",
                                           ":produce-unsat-cores",
                                           ":produce-unsat-assumptions",
                                           ":diagnostic-output-channel",
                                           ":verbosity",
                                           ":incremental",
                                           ":precision"};
    bw_smt *r = &s->reader;
    const bw_sexpr *key = bw_smt_members(r, command, 3, 3, "(set-option :name value)") + 1,
                   *value = bw_smt_next(key);
    const double number =
        value->kind == BW_SMT_NUMBER ? (double)strtoll(r->text.at + value->offset, NULL, 10) : -1;
    bool is_known = false;
    for (size_t i = 0; i < BW_COUNT(harmless); i++)
        is_known |= bw_smt_is(r, key, harmless[i]);
    if (bw_smt_is(r, key, ":print-success"))
        s->prints_success = bw_smt_is(r, value, "true");
    else if (bw_smt_is(r, key, ":timeout") && number >= 0)
        s->options.plan.time_limit = number / 1000;
    else if (bw_smt_is(r, key, ":random-seed") && number >= 0)
        s->options.strategy.seed = (uint64_t)number;
    else if (!is_known)
        respond(s, "unsupported");
}

static void get_info(bw_script *s, const bw_sexpr *command)
{
    bw_smt *r = &s->reader;
    const bw_sexpr *key = bw_smt_members(r, command, 2, 2, "(get-info :name)") + 1;
    if (bw_smt_is(r, key, ":version"))
        bw_text_buffer_print(&s->response, "(:version \"%s\")\n", bw_version());
    else
        respond(s, bw_smt_is(r, key, ":name")             ? "(:name \"Boxwood\")"
                   : bw_smt_is(r, key, ":error-behavior") ? "(:error-behavior immediate-exit)"
                   : bw_smt_is(r, key, ":reason-unknown") ? "(:reason-unknown incomplete)"
                                                          : "unsupported");
}

/* Scripts often ask for both a model and a core, so this fault does not end one. */
static bool follows(bw_script *s, bw_feasibility verdict)
{
    if (s->verdict != verdict)
        respond(s, verdict == BW_HAS_SOLUTION
                       ? "(error \"there is no model: the last check did not answer sat\")"
                       : "(error \"there is no core: the last check did not answer unsat\")");
    else if (verdict == BW_HAS_SOLUTION)
        bw_simplify_solution(s);
    return s->verdict == verdict;
}

static void ask(bw_script *s, const bw_sexpr *command)
{
    bw_smt *r = &s->reader;
    const bw_sexpr *name = command + 1;
    if (bw_smt_is(r, name, "check-sat")) {
        bw_smt_members(r, command, 1, 1, "(check-sat)");
        bw_check_sat(s, NULL);
    } else if (bw_smt_is(r, name, "check-sat-assuming")) {
        const bw_sexpr *list =
            bw_smt_members(r, command, 2, 2, "(check-sat-assuming (term ...))") + 1;
        bw_smt_members(r, list, 0, UINT32_MAX, "(term ...)");
        bw_check_sat(s, list);
    } else if (bw_smt_is(r, name, "get-model")) {
        if (follows(s, BW_HAS_SOLUTION))
            bw_respond_with_model(s);
    } else if (bw_smt_is(r, name, "get-value")) {
        if (follows(s, BW_HAS_SOLUTION))
            bw_respond_with_values(s,
                                   bw_smt_members(r, command, 2, 2, "(get-value (term ...))") + 1);
    } else if (bw_smt_is(r, name, "get-unsat-core") ||
               bw_smt_is(r, name, "get-unsat-assumptions")) {
        if (follows(s, BW_HAS_NO_SOLUTION))
            bw_respond_with_core(s, bw_smt_is(r, name, "get-unsat-assumptions"));
    } else if (bw_smt_is(r, name, "echo")) {
        bw_respond_with_syntax(s, bw_smt_members(r, command, 2, 2, "(echo \"text\")") + 1);
        respond(s, "");
    } else if (bw_smt_is(r, name, "set-option")) {
        set_option(s, command);
    } else if (bw_smt_is(r, name, "get-info")) {
        get_info(s, command);
    } else if (!(s->is_over = bw_smt_is(r, name, "exit")) && !bw_smt_is(r, name, "set-info")) {
        respond(s, "unsupported");
    }
}

static void run_commands(bw_script *s, bool is_complete, bw_response_callback *callback,
                         void *context, bw_rounding callers)
{
    const bw_sexpr *command;
    while (!bw_script_is_over(s) && (command = bw_smt_parse(&s->reader, is_complete))) {
        s->response.text.count = s->reader.steps = s->reader.definedness.steps = 0;
        if (bw_smt_change(&s->reader, command))
            bw_forget_check(s);
        else
            ask(s, command);
        if (!s->response.text.count && s->prints_success)
            respond(s, "success");
        bw_text_buffer_add(&s->response, "", 1);
        if (s->response.has_failed)
            bw_smt_refuse_memory(&s->reader);
        bw_round_restore(callers);
        if (s->response.text.count > 1)
            callback(context, s->response.text.at);
        bw_round_nearest();
    }
}

static bool try_commands(bw_script *s, bool is_complete, bw_response_callback *callback,
                         void *context, bw_rounding callers)
{
    if (setjmp(s->reader.escape))
        return false;
    run_commands(s, is_complete, callback, context, callers);
    return true;
}

bool bw_script_feed(bw_script *s, const char *text, size_t size, bw_response_callback *callback,
                    void *context, bw_error *error)
{
    if (bw_script_is_over(s))
        return true;
    s->reader.error = error;
    const bw_rounding callers = bw_round_nearest();
    const bool ok = (!size || bw_smt_add_text(&s->reader, text, size, error)) &&
                    try_commands(s, !size, callback, context, callers);
    bw_round_restore(callers);
    s->is_over |= !ok || !size;
    return ok;
}
