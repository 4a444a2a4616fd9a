#include "cli/ask.h"

#include <string.h>

#include "cli/answers.h"
#include "cli/json.h"
#include "cli/watchdog.h"

bool explain_bounds(bw_session *session, const char *name, bool unfolds, bool as_json,
                    bw_error *error)
{
    const bw_model *model = bw_session_model(session);
    size_t v = 0;
    while (bw_model_variable_name(model, v) && strcmp(bw_model_variable_name(model, v), name) != 0)
        v++;
    if (!bw_model_variable_name(model, v))
        return refuse(error, "there is no variable '%s'", name);
    for (int is_upper = 0; is_upper < 2; is_upper++) {
        const bw_answer *answer = bw_session_why_bound(session, v, is_upper, unfolds, error);
        if (!answer)
            return false;
        const bool is_infeasible = answer->status == BW_HAS_NO_SOLUTION;
        if (as_json && is_infeasible)
            print_why_json(stdout, model, answer, false);
        else
            (as_json ? print_bound_json : print_bound_reason)(stdout, model, answer, v, is_upper);
        if (is_infeasible)
            break;
    }
    return true;
}

/* The session calls the text "add" in its messages, but the user wrote --assume. */
static bool assume(bw_session *session, const char *facts, bw_error *error)
{
    bw_error cause;
    if (bw_session_add(session, facts, &cause))
        return true;
    *error = cause;
    return cause.code == BW_BAD_INPUT && refuse(error, "assume%s", cause.message + strlen("add"));
}

bool ask_why(const arguments *given, bw_session *session, bw_error *error)
{
    if (given->bound)
        return (!given->assumptions || assume(session, given->assumptions, error)) &&
               explain_bounds(session, given->bound, given->unfold, given->json, error);
    const bw_model *model = bw_session_model(session);
    const bw_answer *answer = bw_session_why(session, given->assumptions, given->unfold, error);
    watchdog_printing();
    if (answer && given->json)
        print_why_json(stdout, model, answer, given->usage);
    else if (answer)
        print_why(stdout, model, answer, given->assumptions);
    if (answer && given->usage && !given->json)
        print_usage(stdout, model, answer->usage);
    return answer;
}

bool ask_relax(const arguments *given, bw_session *session, bw_error *error)
{
    const bw_answer *answer =
        (given->unfold ? bw_session_relax_unfolded : bw_session_relax)(session, error);
    watchdog_printing();
    if (answer)
        (given->json ? print_correction_json : print_correction)(stdout, bw_session_model(session),
                                                                 answer);
    return answer;
}
