/* check-sat, and the core of an "unsat", as questions to a session. */
#include "api/script/script.h"
#include "api/session/decide.h"
#include "api/session/session.h"
#include "core/algebra/signs.h"
#include "io/printer/printer.h"

void bw_forget_check(bw_script *s)
{
    bw_session_free(s->session);
    bw_model_destroy(s->model);
    s->session = NULL;
    s->model = NULL;
    s->verdict = BW_NOT_KNOWN;
}

static _Noreturn void give_up(bw_script *s) { longjmp(s->reader.escape, 1); }

static bw_feasibility decide(bw_script *s, bool is_relaxed, double began)
{
    bw_smt *r = &s->reader;
    bw_forget_check(s);
    if (!(s->model = bw_model_create(r->model->source_name)))
        bw_smt_refuse_memory(r);
    bw_smt_fill_model(r, s->model, is_relaxed);
    if (bw_refute_by_signs(s->model, NULL))
        return BW_HAS_NO_SOLUTION;
    bw_options options = s->options;
    if (options.plan.time_limit > 0)
        options.plan.time_limit = bw_max(began + options.plan.time_limit - bw_now(), 1e-3);
    options.plan.cancel = &s->wants_stop;
    if (!bw_print_model(s->model, r->error) ||
        !(s->session = bw_session_new(s->model, &options, r->error)))
        give_up(s);
    bw_inquiry q;
    bw_feasibility status = BW_NOT_KNOWN;
    if (bw_inquiry_begin(&q, s->session, s->session->model, r->error)) {
        q.keeps_solution = true;
        status = bw_decide(&q, BW_FULL_EFFORT);
    }
    const bw_answer *answer = bw_inquiry_end(&q, status);
    if (!answer)
        give_up(s);
    s->solution.count = 0;
    for (size_t v = 0; status == BW_HAS_SOLUTION && v < s->model->variables.count; v++)
        if (!BW_PUSH(s->solution, bw_between(answer->box[1 + 2 * v], answer->box[2 + 2 * v])))
            bw_smt_refuse_memory(r);
    return status;
}

/* "sat" needs a solution of the total reading, and "unsat" a refutation of the relaxed one. */
void bw_check_sat(bw_script *s, const bw_sexpr *assumptions)
{
    bw_smt *r = &s->reader;
    const double began = bw_now();
    const size_t asserted = r->assertions.count, symbols = r->symbols.count;
    s->assumptions = assumptions ? assumptions->count : 0;
    for (const bw_sexpr *e = assumptions ? assumptions + 1 : NULL;
         e && e < bw_smt_next(assumptions); e = bw_smt_next(e))
        bw_smt_assert(r, e);
    bw_feasibility verdict = decide(s, false, began);
    if (verdict == BW_HAS_NO_SOLUTION && bw_smt_has_unspecified(r) &&
        decide(s, true, began) != verdict)
        verdict = BW_NOT_KNOWN;
    s->checked.count = 0;
    for (size_t i = 0; i < r->assertions.count; i++)
        if (!BW_PUSH(s->checked, r->assertions.at[i]))
            bw_smt_refuse_memory(r);
    r->assertions.count = asserted;
    bw_smt_forget(r, symbols);
    s->verdict = verdict;
    s->is_rational = s->is_simplified = false;
    bw_text_buffer_print(&s->response, "%s\n",
                         verdict == BW_HAS_SOLUTION      ? "sat"
                         : verdict == BW_HAS_NO_SOLUTION ? "unsat"
                                                         : "unknown");
}

/* Drops each assertion in turn, if the rest are still refuted as the whole was. */
static void find_core_by_signs(bw_script *s)
{
    enum { MOST_TRIES = 1000 };
    for (size_t i = 0; i < s->core.count && i < MOST_TRIES && !atomic_load(&s->wants_stop); i++) {
        s->core.at[i] = false;
        s->core.at[i] = !bw_refute_by_signs(s->model, s->core.at);
    }
}

/* If a limit stops the question, all the assertions are still a core. */
static void find_core(bw_script *s)
{
    const bw_answer *answer =
        s->session ? bw_session_why(s->session, NULL, false, s->reader.error) : NULL;
    if (s->session && !answer)
        give_up(s);
    const bool has_conflict = answer && answer->status == BW_HAS_NO_SOLUTION;
    s->core.count = 0;
    for (size_t i = 0; i < s->checked.count; i++)
        if (!BW_PUSH(s->core, !has_conflict))
            bw_smt_refuse_memory(&s->reader);
    for (size_t k = 0; has_conflict && k < answer->cause_count; k++)
        s->core.at[answer->causes[k].constraint] = true;
    if (!s->session)
        find_core_by_signs(s);
}

void bw_respond_with_core(bw_script *s, bool only_assumptions)
{
    find_core(s);
    const char *gap = "";
    bw_text_buffer_print(&s->response, "(");
    for (size_t i = 0; i < s->checked.count; i++) {
        const bw_smt_assertion *assertion = &s->checked.at[i];
        const uint32_t place = i + s->assumptions >= s->checked.count ? assertion->term
                               : only_assumptions                     ? 0
                                                                      : assertion->name;
        if (!place || !s->core.at[i])
            continue;
        bw_text_buffer_print(&s->response, "%s", gap);
        bw_respond_with_syntax(s, &s->reader.syntax.at[place]);
        gap = " ";
    }
    bw_text_buffer_print(&s->response, ")\n");
}
