/* Sessions. An answer may be weaker for a fault, but not wrong. A call that fails changes nothing,
 * so it is made again without the fault, and the session goes on. */
#include "tests/faults/scenarios.h"

/* Its one conflict is big with small. Without either, x = y = 2 or x = y = 1 is a solution. */
#define MODEL                                                                                     \
    "variables x in [0, 10]; y in [0, 10]; constraints big: x*y >= 4; soft(2) near: x - y <= 1; " \
    "for i = 1:2; soft(3) small: x + i*y <= 3.5*i; end end"
enum { BIG, NEAR, SMALL, ADDED };

typedef struct {
    bw_session *session;
    const bw_answer *answer;
} state;

typedef struct {
    bool (*call)(state *, bw_error *);
    void (*check)(const bw_answer *); /* or NULL */
} step;

static bool add(state *s, bw_error *e) { return bw_session_add(s->session, "cap: x <= 3", e); }
static bool retract(state *s, bw_error *e) { return bw_session_retract(s->session, SMALL, e); }
static bool restore(state *s, bw_error *e) { return bw_session_restore(s->session, SMALL, e); }
static bool domains(state *s, bw_error *e)
{
    return (s->answer = bw_session_domains(s->session, e));
}
static bool relax(state *s, bw_error *e) { return (s->answer = bw_session_relax(s->session, e)); }

static bool what_if(state *s, bw_error *e)
{
    return (s->answer = bw_session_what_if(s->session, SMALL, e));
}

static bool why_bound(state *s, bw_error *e)
{
    return (s->answer = bw_session_why_bound(s->session, 1, false, true, e));
}

static bool why(state *s, bw_error *e)
{
    return (s->answer = bw_session_why(s->session, NULL, true, e));
}

static bool why_not(state *s, bw_error *e)
{
    return (s->answer = bw_session_why(s->session, "x = 2; y = 2", false, e));
}

static bool names(const bw_answer *answer, size_t constraint)
{
    for (size_t i = 0; i < answer->cause_count; i++)
        if (answer->causes[i].constraint == constraint)
            return true;
    return false;
}

/* Undisturbed, each of these questions has a verdict. */
static void check_decided(const bw_answer *a)
{
    expect(has_struck() || a->status != BW_NOT_KNOWN, "no verdict");
}

static void check_conflict(const bw_answer *a)
{
    check_decided(a);
    expect(a->status != BW_HAS_SOLUTION, "a solution of an infeasible model");
    expect(a->status != BW_HAS_NO_SOLUTION ||
               (names(a, BIG) && names(a, SMALL) && (!a->is_minimal || a->cause_count == 2)),
           "a wrong conflict");
}

static void check_domains(const bw_answer *a)
{
    expect(a->status == BW_NOT_KNOWN && a->box && a->box[1] <= 2 && 2 <= a->box[2] &&
               a->box[3] <= 2 && 2 <= a->box[4],
           "the domains lost a solution");
}

/* y >= 0.4 needs big, and more than that needs near or cap. */
static void check_bound(const bw_answer *a)
{
    check_domains(a);
    expect(a->box && (a->box[3] <= 0 || names(a, BIG)) &&
               (a->box[3] <= 0.4 || names(a, NEAR) || names(a, ADDED)),
           "the bound does not follow from its causes");
}

static void check_assumption(const bw_answer *a)
{
    check_decided(a);
    expect(a->status != BW_HAS_SOLUTION, "a solution against the assumption");
    expect(a->status != BW_HAS_NO_SOLUTION || names(a, SMALL), "a wrong reason");
}

static void check_relaxation(const bw_answer *a)
{
    check_decided(a);
    expect(a->status != BW_HAS_NO_SOLUTION, "no relaxation, although there is one");
    expect(a->status != BW_HAS_SOLUTION ||
               (names(a, SMALL) && a->cost == 3 + 2 * names(a, NEAR) &&
                (!a->is_minimal || a->cost == 3) && a->box && a->box[2] * a->box[4] >= 4),
           "a wrong relaxation");
}

typedef struct {
    const char *name, *model;
    unsigned traits;
    step steps[12];
} dialogue;

static void converse(const void *data)
{
    const dialogue *d = data;
    bw_model *model = parse(d->model);
    bw_options *options = parse_options("threads=1");
    state s = {bw_session_new(model, options, begin()), NULL};
    end(s.session != NULL);
    for (const step *next = d->steps; s.session && next->call; next++) {
        bw_error error;
        if (!end(next->call(&s, begin())) &&
            !expect(next->call(&s, &error), "without the fault: %s", error.message))
            break;
        if (next->check)
            next->check(s.answer);
    }
    bw_session_free(s.session);
    bw_options_free(options);
    bw_model_free(model);
}

/* With so many parts that a conflict is grown from a few. */
#define CROWDED                                                                                \
    "variables x in [0, 10]; y in [0, 10]; constraints big: x*y >= 4; for i = 1:24; x - y <= " \
    "i; end small: x + y <= 3.99; end"

static const dialogue dialogues[] = {{"session",
                                      MODEL,
                                      0,
                                      {{domains, check_conflict},
                                       {retract, NULL},
                                       {add, NULL},
                                       {domains, check_domains},
                                       {why_bound, check_bound},
                                       {what_if, check_conflict},
                                       {restore, NULL},
                                       {domains, check_conflict},
                                       {retract, NULL},
                                       {why_bound, check_bound}}},
                                     {"why", MODEL, IS_LONG, {{why, check_conflict}}},
                                     {"why not", MODEL, IS_LONG, {{why_not, check_assumption}}},
                                     {"why among many", CROWDED, IS_LONG, {{why, check_conflict}}},
                                     {"relax", MODEL, 0, {{relax, check_relaxation}}}};

static void keep_response(void *context, const char *text)
{
    char *all = context;
    snprintf(all + strlen(all), 500 - strlen(all), "%s", text);
}

static void run_script(const void *data)
{
    static const char text[] =
        "(declare-const x Real) (define-fun f ((u Real)) Real (/ 1 u)) (assert (! (> x 1) :named "
        "a))"
        "(check-sat) (get-model) (push) (assert (< x 1)) (check-sat) (get-unsat-core) (pop)"
        "(assert (let ((y (f x))) (> y 2))) (check-sat) (get-unsat-core)";
    (void)data;
    char responses[500] = "";
    bw_options *options = parse_options("threads=1");
    bw_script *script = bw_script_new("m", options, begin());
    if (end(script != NULL) &&
        end(bw_script_feed(script, text, strlen(text), keep_response, responses, begin())))
        expect(has_struck() || strstr(responses, ")\nunsat\n(a)\nunsat\n(a)\n"), "%s", responses);
    expect(strncmp(responses, "unsat", strlen("unsat")) != 0 && !strstr(responses, "\nsat"),
           "wrong: %s", responses);
    bw_script_free(script);
    bw_options_free(options);
}

void sweep_sessions(void)
{
    sweep("script", run_script, NULL, IS_LONG);
    for (const dialogue *d = dialogues; d < dialogues + BW_COUNT(dialogues); d++)
        sweep(d->name, converse, d, d->traits);
}
