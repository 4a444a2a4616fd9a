#include "tests/differential/trial.h"

#include <inttypes.h>
#include <unistd.h>

#include "api/solver/solver.h"
#include "tests/differential/settings.h"

static const char *const fault_names[] = {"lost", "wrong", "unproved", "different", "refused"};

typedef struct {
    campaign *campaign;
    audit audit;
    char history[1024]; /* the options of each solve so far */
} trial;

static void add_pending(void *context, const bw_box *box)
{
    paving *p = context;
    double row[1 + 2 * MAX_VARIABLES] = {BW_PENDING};
    for (size_t v = 0; v < p->variables; v++) {
        row[1 + 2 * v] = bw_lo(box->x[v]);
        row[2 + 2 * v] = box->x[v].hi;
    }
    collect_rows(p, row, 1);
}

static void count_solve(tally *t, const bw_summary *summary)
{
    t->solves++;
    t->threaded += summary->threads > 1;
    t->samplings += summary->samples > 0;
    t->optima += summary->sense != BW_NO_OBJECTIVE;
    t->stopped += summary->status == BW_STOPPED;
    t->widened += summary->tolerance > 0;
    t->nodes += summary->nodes;
    t->inner += summary->boxes[BW_INNER];
    t->certified += summary->boxes[BW_CERTIFIED];
}

static bw_options *announce(trial *t, const char *strategy, const settings *how)
{
    char words[3 * SETTINGS_TEXT];
    snprintf(words, sizeof words, "%s %s %s", strategy, how->schedule, how->limits);
    const size_t used = strlen(t->history);
    snprintf(t->history + used, sizeof t->history - used, "// with %s\n", words);
    if (t->campaign->is_verbose)
        fputs(t->history + used, t->campaign->out);
    return parse_options(words);
}

/* Frees the solver, which is NULL after the error. */
static paving run_and_audit(trial *t, bw_solver *solver, bw_error *error)
{
    const size_t variables = (size_t)t->audit.specimen->variables;
    paving p = {.variables = variables, .columns = 1 + 2 * variables};
    if (solver)
        bw_solver_on_boxes(solver, collect_rows, &p);
    if (solver && bw_solver_run(solver, error)) {
        p.summary = *bw_solver_summary(solver);
        if (p.summary.samples)
            bw_search_visit_pending(&solver->run.search, add_pending, &p);
        count_solve(&t->campaign->tally, &p.summary);
        t->campaign->tally.presolved[t->audit.specimen->redundancy] +=
            solver->run.options.is_presolved;
        t->campaign->tally.blocked +=
            t->audit.specimen->redundancy == BLOCKS && bw_wants_presolve(&solver->run.options);
        t->audit.solver = solver;
        audit_result(&t->audit, &p);
    } else {
        audit_fail(&t->audit, REFUSED, "%s", error->message);
    }
    bw_solver_free(solver);
    return p;
}

/* `run_file` may be NULL. */
static paving solve_anew(trial *t, const settings *how, const char *run_file)
{
    bw_error error;
    bw_options *options = announce(t, how->strategy, how);
    bw_solver *solver = bw_solver_new(t->audit.model, options, &error);
    bw_options_free(options);
    if (solver && run_file && !bw_solver_keep_run(solver, run_file, true, &error))
        audit_fail(&t->audit, REFUSED, "%s", error.message);
    return run_and_audit(t, solver, &error);
}

static void stop_and_resume(trial *t, const settings *how)
{
    const char *folder = getenv("TMPDIR");
    char path[4096];
    snprintf(path, sizeof path, "%s/boxwood-differential-XXXXXX", folder ? folder : "/tmp");
    if (close(mkstemp(path)) != 0)
        abort();
    paving p = solve_anew(t, how, path);
    paving_free(&p);
    bw_error error;
    bw_options *options = announce(t, "", how);
    p = run_and_audit(t, bw_solver_resume(path, options, &error), &error);
    t->campaign->tally.resumed++;
    bw_options_free(options);
    paving_free(&p);
    unlink(path);
}

static void solve_and_compare(trial *t, const settings *how)
{
    audit *a = &t->audit;
    paving first = solve_anew(t, how, NULL), second = {0};
    /* Bounds on an objective, nogoods and samples depend on the order of events. */
    const bool is_repeatable = first.summary.status == BW_COMPLETE && first.summary.nodes > 4 &&
                               !a->specimen->cost && !how->is_explained && !how->is_sampling;
    const int draw = random_below(a->r, 8);
    const bool toggles = a->specimen->redundancy != NO_REDUNDANCY && draw > 1;
    if (a->fault == FAULT_KINDS && (draw == 0 || toggles)) {
        const settings other =
            toggles ? with_presolve_toggled(how) : random_settings(a->r, a->specimen);
        t->campaign->tally.toggled += toggles;
        second = solve_anew(t, &other, NULL);
        audit_agreement(a, &first, &second);
        audit_agreement(a, &second, &first);
    } else if (a->fault == FAULT_KINDS && draw == 1 && is_repeatable) {
        const settings other = rescheduled(a->r, how);
        second = solve_anew(t, &other, NULL);
        t->campaign->tally.compared++;
        if (!have_same_boxes(&first, &second))
            audit_fail(a, DIFFERENT, "%zu boxes, and then %zu", first.count, second.count);
    }
    paving_free(&first);
    paving_free(&second);
}

static void try_seed(trial *t, specimen *s, uint64_t seed)
{
    audit *a = &t->audit;
    campaign *c = t->campaign;
    rng r = {seed};
    r.state = random_bits(&r); /* so that neighbouring seeds share no draws */
    specimen_grow(s, &r);
    if (c->is_verbose)
        fprintf(c->out, "// seed %" PRIu64 "\n%s", seed, s->text);
    bw_error error;
    bw_model *model = bw_model_parse("random.mbx", s->text, strlen(s->text), &error);
    a->model = model;
    a->r = &r;
    a->fault = FAULT_KINDS;
    *t->history = '\0';
    const settings how = random_settings(&r, s);
    if (!model)
        audit_fail(a, REFUSED, "%s", error.message);
    else if (random_below(&r, 256) == 0)
        stop_and_resume(t, &how);
    else
        solve_and_compare(t, &how);
    bw_model_free(model);
    a->r = NULL;
}

uint64_t run_campaign(campaign *c)
{
    specimen *s = specimen_create();
    trial t = {c, .audit = {.specimen = s}};
    for (int v = 0; v < MAX_VARIABLES; v++)
        number_init(&t.audit.point[v]);
    uint64_t faults = 0;
    for (; c->tally.models < c->count && faults < c->most_faults; c->tally.models++) {
        c->seed = c->first + c->tally.models;
        try_seed(&t, s, c->seed);
        if (t.audit.fault == FAULT_KINDS)
            continue;
        faults++;
        c->tally.faults[t.audit.fault]++;
        fprintf(c->out, "// seed %" PRIu64 " %s: %s\n%s%s", c->seed, fault_names[t.audit.fault],
                t.audit.evidence, s->text, t.history);
        fprintf(c->out, "// again: make differential FIRST=%" PRIu64 " COUNT=1\n\n", c->seed);
    }
    for (int v = 0; v < MAX_VARIABLES; v++)
        number_clear(&t.audit.point[v]);
    specimen_free(s);
    return faults;
}

void write_tally(const campaign *c)
{
    const tally *t = &c->tally;
    const struct {
        uint64_t count;
        const char *name;
    } figures[] = {{t->solves, "solves"},
                   {t->threaded, "on several threads"},
                   {t->samplings, "samplings"},
                   {t->optima, "optima"},
                   {t->stopped, "stopped"},
                   {t->resumed, "resumed"},
                   {t->compared, "compared"},
                   {t->toggled, "with and without presolve"},
                   {t->widened, "with a tolerance"},
                   {t->nodes, "nodes"},
                   {t->inner, "inner"},
                   {t->certified, "certified"}};
    fprintf(c->out, "%" PRIu64 " models from seed %" PRIu64, t->models, c->first);
    for (size_t i = 0; i < BW_COUNT(figures); i++)
        fprintf(c->out, ", %" PRIu64 " %s", figures[i].count, figures[i].name);
    for (int kind = 0; kind < FAULT_KINDS; kind++)
        fprintf(c->out, "%s %" PRIu64 " %s", kind ? "," : "\nfaults:", t->faults[kind],
                fault_names[kind]);
    fputc('\n', c->out);
}
