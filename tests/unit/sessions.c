/* Conflicts, retraction and relaxation, checked against solves without explanations. */
#include "api/session/decide.h"
#include "api/session/shortcut.h"
#include "tests/support/formula.h"
#include "tests/support/test.h"

enum { COUNT = 6 };

typedef struct {
    const char *declarations;
    formula formulas[COUNT];
    int costs[COUNT];
} family;

static family *random_family(rng *r)
{
    family *f = malloc(sizeof *f);
    f->declarations = random_declarations(r);
    for (int k = 0; k < COUNT; k++) {
        random_formula(r, &f->formulas[k], random_below(r, 3) == 0, true);
        f->costs[k] = random_below(r, 5);
    }
    return f;
}

static void family_free(family *f)
{
    for (int k = 0; k < COUNT; k++)
        formula_free(&f->formulas[k]);
    free(f);
}

static bw_model *model_of(const family *f, const char *declarations, unsigned members)
{
    char text[4000];
    int used = snprintf(text, sizeof text, "%s constraints ", declarations);
    for (int k = 0; k < COUNT; k++) {
        if (members >> k & 1 && f->costs[k])
            used += snprintf(text + used, sizeof text - (size_t)used, "soft(%d) ", f->costs[k]);
        if (members >> k & 1)
            used +=
                snprintf(text + used, sizeof text - (size_t)used, "%.500s; ", f->formulas[k].text);
    }
    snprintf(text + used, sizeof text - (size_t)used, "end");
    return parse(text);
}

static bw_feasibility plain_verdict(const family *f, const char *declarations, unsigned members)
{
    bw_model *model = model_of(f, declarations, members);
    paving p = solve_model(model, "threads=1 eps=0.01 max-nodes=1500 explain=none");
    const bw_summary s = p.summary;
    paving_free(&p);
    bw_model_free(model);
    return s.boxes[BW_INNER] || s.boxes[BW_CERTIFIED] ? BW_HAS_SOLUTION
           : s.status == BW_INFEASIBLE                ? BW_HAS_NO_SOLUTION
                                                      : BW_NOT_KNOWN;
}

static unsigned causes_of(const bw_answer *a)
{
    unsigned members = 0;
    for (size_t i = 0; i < a->cause_count; i++)
        members |= 1U << a->causes[i].constraint;
    return members;
}

/* Of the real variables, only the bounds that the answer names are kept. */
static void declare_bounds(const family *f, const bw_answer *a, char *text, size_t size)
{
    double bounds[3][2] = {{-99, 99}, {-99, 99}, {-99, 99}};
    for (size_t i = 0; i < a->bound_count; i++)
        bounds[a->bounds[i].variable][a->bounds[i].is_upper] = a->bounds[i].value;
    const char *set = strstr(f->declarations, "z in {");
    const int used = snprintf(
        text, size, "variables x in [%g, %g]; y %s in [%g, %g]; ", bounds[0][0], bounds[0][1],
        strstr(f->declarations, "integer") ? "integer" : "", bounds[1][0], bounds[1][1]);
    if (set)
        snprintf(text + used, size - (size_t)used, "%s", set);
    else
        snprintf(text + used, size - (size_t)used, "z in [%g, %g];", bounds[2][0], bounds[2][1]);
}

static bw_session *open_session(rng *r, const bw_model *model)
{
    static const char *const searches[] = {"auto", "dfs", "backjump", "dbt", "repair"};
    char how[100];
    const char *filter = random_choice(r, "explain");
    snprintf(how, sizeof how, "max-nodes=5000 search=%s explain=%s",
             strcmp(filter, "none") ? searches[random_below(r, 5)] : "auto", filter);
    bw_options *options = parse_options(how);
    bw_session *session = bw_session_new(model, options, NULL);
    bw_options_free(options);
    return session;
}

TEST(a_conflict_holds_alone_and_is_minimal_where_it_says_so)
{
    rng r = {12};
    int minimal = 0;
    const int total = rounds(150);
    for (int round = 0; round < total; round++) {
        family *f = random_family(&r);
        bw_model *model = model_of(f, f->declarations, ~0U);
        bw_session *session = open_session(&r, model);
        const bw_answer *a = bw_session_why(session, NULL, round % 2, NULL);
        char declarations[200];
        declare_bounds(f, a, declarations, sizeof declarations);
        const unsigned conflict = causes_of(a);
        if (a->status == BW_HAS_SOLUTION
                ? plain_verdict(f, f->declarations, ~0U) == BW_HAS_NO_SOLUTION
                : a->status == BW_HAS_NO_SOLUTION &&
                      plain_verdict(f, declarations, conflict) == BW_HAS_SOLUTION)
            fail_msg("%x with %s of %s", conflict, declarations, model->source);
        for (int k = 0; k < COUNT && a->is_minimal; k++)
            if (conflict >> k & 1 &&
                plain_verdict(f, f->declarations, conflict ^ 1U << k) == BW_HAS_NO_SOLUTION)
                fail_msg("%x needs no %d in %s", conflict, k, model->source);
        minimal += a->is_minimal;
        bw_session_free(session);
        bw_model_free(model);
        family_free(f);
    }
    assert_true(minimal >= total / 4);
}

static int cost_of(const family *f, unsigned dropped)
{
    int cost = 0;
    for (int k = 0; k < COUNT; k++)
        cost += dropped >> k & 1 ? (f->costs[k] ? f->costs[k] : 1000) : 0;
    return cost;
}

TEST(relaxation_agrees_with_brute_force)
{
    rng r = {13};
    for (int round = rounds(60); round--;) {
        family *f = random_family(&r);
        bw_model *model = model_of(f, f->declarations, ~0U);
        bw_session *session = open_session(&r, model);
        const bw_answer *a = bw_session_relax(session, NULL);
        if (a->status == BW_HAS_SOLUTION) {
            assert_true(a->cost == cost_of(f, causes_of(a)));
            assert_int_not_equal(plain_verdict(f, f->declarations, ~causes_of(a)),
                                 BW_HAS_NO_SOLUTION);
        }
        const double proved = a->status == BW_HAS_NO_SOLUTION ? 1000 : a->is_minimal ? a->cost : 0;
        for (unsigned dropped = 0; dropped < 1U << COUNT; dropped++)
            if (cost_of(f, dropped) < proved &&
                plain_verdict(f, f->declarations, ~dropped) == BW_HAS_SOLUTION)
                fail_msg("dropping %x is cheaper than %g in %s", dropped, proved, model->source);
        bw_session_free(session);
        bw_model_free(model);
        family_free(f);
    }
}

static void check_solutions_are_kept(rng *r, const family *f, unsigned members,
                                     const bw_model *model, const bw_answer *a)
{
    for (int trial = 0; trial < 30; trial++) {
        double point[3];
        random_domain_point(r, model, NULL, point);
        bool is_solution = true;
        for (int k = 0; k < COUNT && is_solution; k++)
            is_solution = !(members >> k & 1) || formula_holds(&f->formulas[k], point) == YES;
        if (is_solution && !(a->box && row_holds(a->box, 3, point)))
            fail_msg("lost (%a, %a, %a) of %x in %s", point[0], point[1], point[2], members,
                     model->source);
    }
}

/* Slow convergence can stop at different places, and one of them may find a contradiction. */
static void check_against_fresh(const family *f, unsigned members, const bw_answer *a)
{
    bw_model *model = model_of(f, f->declarations, members);
    bw_session *session = bw_session_new(model, NULL, NULL);
    const bw_answer *fresh = bw_session_domains(session, NULL);
    const double *narrow = a->box ? a->box : fresh->box;
    bool agrees = a->status == fresh->status;
    for (int i = 1; i < 7 && narrow; i++)
        agrees = a->box && fresh->box ? agrees && fabs(a->box[i] - fresh->box[i]) <= 0.05
                                      : agrees || (i % 2 && narrow[i + 1] - narrow[i] < 0.05);
    if (!agrees)
        fail_msg("%s", model->source);
    bw_session_free(session);
    bw_model_free(model);
}

TEST(adds_and_retracts_agree_with_a_fresh_propagation)
{
    rng r = {14};
    for (int round = rounds(150); round--;) {
        family *f = random_family(&r);
        bw_model *model = model_of(f, f->declarations, 3);
        bw_session *session = open_session(&r, model);
        unsigned members = 3;
        for (int step = 0, added = 2; step < 14; step++) {
            const int k = random_below(&r, added + (added < COUNT));
            if (k < added && !(members >> k & 1))
                check_solutions_are_kept(&r, f, members | 1U << k, model,
                                         bw_session_what_if(session, (size_t)k, NULL));
            assert_true(k == added ? bw_session_add(session, f->formulas[added++].text, NULL)
                                   : (members >> k & 1 ? bw_session_retract : bw_session_restore)(
                                         session, (size_t)k, NULL));
            members ^= 1U << k;
            const bw_answer *a = bw_session_domains(session, NULL);
            check_solutions_are_kept(&r, f, members, model, a);
            check_against_fresh(f, members, a);
        }
        bw_session_free(session);
        bw_model_free(model);
        family_free(f);
    }
}

TEST(a_session_grows_past_a_word_of_constraints_and_remembers)
{
    bw_model *model =
        parse("variables x in [0, 1000]; n integer in [0, 9]; constraints x >= 5; n != 4 end");
    bw_session *session = bw_session_new(model, NULL, NULL);
    assert_true(bw_session_retract(session, 0, NULL));
    for (int i = 0; i < 70; i++) {
        char text[40];
        snprintf(text, sizeof text, "x <= %d", 900 - i);
        assert_true(bw_session_add(session, text, NULL));
    }
    bw_error error;
    assert_false(bw_session_add(session, "x <= 1; x + y <= 2", &error));
    assert_non_null(strstr(error.message, "add:1:13: unknown name 'y'"));
    assert_true(bw_session_add(session, "n >= 4", NULL));
    const bw_answer *a = bw_session_what_if(session, 0, NULL);
    assert_true(a->box[1] == 5 && a->box[2] == 831 && a->box[3] == 5);
    a = bw_session_why_bound(session, 1, false, false, NULL);
    assert_true(a->cause_count == 2 && a->causes[0].constraint == 1 &&
                a->causes[1].constraint == 72);
    bw_session_free(session);
    bw_model_free(model);
}

typedef struct {
    const char *domain, *link, *closing; /* of x, for i = 1:n - 1, and once */
} cycle;

/* All of its n constraints are needed. Others, which are not, may stand among them. */
static bw_model *model_of_cycle(const cycle *c, int n, bool has_others)
{
    char *text = NULL;
    size_t size;
    FILE *out = open_memstream(&text, &size);
    fprintf(out, "constants n = %d; variables x[%d] %s; constraints ", n, n, c->domain);
    for (int i = 1; i < n; i++) {
        fprintf(out, "for i = %d:%d; soft(2) %s; end ", i, i, c->link);
        if (has_others && i + 2 <= n)
            fprintf(out, "soft(1) x(%d) + x(%d) <= 10*n; ", i, i + 2);
    }
    fprintf(out, "soft(3) %s; end", c->closing);
    fclose(out);
    bw_model *model = parse(text);
    free(text);
    return model;
}

static const cycle cycles[] = {
    {"in [0, 1e6]", "x(i + 1) >= x(i) + 1", "x(n) <= x(1) + n - 2"},
    {"", "x(i) >= x(i + 1) + 0.1", "x(1) <= x(n) + 0.1*(n - 1.5)"},
    {"in [0, 1]", "x(i + 1) > x(i)", "x(n) <= x(1)"},
    {"integer in [0, 100000]", "x(i + 1) > x(i)", "x(n) <= x(1) + n - 2"},
    {"in [0, 1e6]", "x(i + 1) = x(i) + 0.1", "x(n) <= x(1) + 1"},
    {"in [0, 1e3]", "x(i + 1)^2 >= x(i)^2 + 1", "x(n)^2 <= x(1)^2 + n - 2"},
    {"in [0, 1e6]", "x(i + 1) >= x(i) + 1 + sin(x(i))^2/2", "x(n) <= x(1) + n - 2"},
    {"in [0, 1e6]", "x(i + 1) >= x(i) + 1 or x(i + 1) >= 2*x(i) + 3", "x(n) <= n - 2"}};

/* Every search takes a node, so this counts searches too. */
TEST(a_large_conflict_takes_few_searches)
{
    enum { SIZE = 700, MOST_NODES = 40 };
    bw_options *options = parse_options("max-nodes=100");
    for (size_t k = 0; k < 2 * BW_COUNT(cycles); k++) {
        bw_model *model = model_of_cycle(&cycles[k / 2], SIZE, k % 2);
        bw_session *session = bw_session_new(model, options, NULL);
        const bw_answer *a = bw_session_why(session, NULL, false, NULL);
        if (a->status != BW_HAS_NO_SOLUTION || !a->is_minimal || a->cause_count != SIZE ||
            a->nodes > MOST_NODES)
            fail_msg("why of %zu: %zu causes after %d nodes", k, a->cause_count, (int)a->nodes);
        a = bw_session_relax(session, NULL);
        if (a->status != BW_HAS_SOLUTION || !a->is_minimal || a->cost != 2 || a->nodes > MOST_NODES)
            fail_msg("relax of %zu: a cost of %g after %d nodes", k, a->cost, (int)a->nodes);
        bw_session_free(session);
        bw_model_free(model);
    }
    bw_options_free(options);
}

/* Each has a solution with no room to spare, or only far from 0. */
TEST(a_cycle_that_just_closes_is_not_refuted)
{
    static const cycle tight[] = {
        {"in [0, 1e6]", "x(i + 1) >= x(i) + 1", "x(n) <= x(1) + n - 1"},
        {"", "x(i + 1) >= x(i) + 0.1", "x(n) <= x(1) + 0.1*(n - 1)"},
        {"in [0, 1]", "x(i + 1) >= x(i)", "x(n) <= x(1)"},
        {"in [0, 1e6]", "x(i + 1) = x(i) + 1/3", "x(n) = x(1) + (n - 1)/3"},
        {"", "x(i + 1) >= 1.000001*x(i) + 1", "x(n) <= x(1)"}};
    bw_options *options = parse_options("max-nodes=20");
    for (size_t k = 0; k < BW_COUNT(tight); k++) {
        bw_model *model = model_of_cycle(&tight[k], 400, false);
        bw_session *session = bw_session_new(model, options, NULL);
        assert_int_not_equal(bw_session_why(session, NULL, false, NULL)->status,
                             BW_HAS_NO_SOLUTION);
        bw_session_free(session);
        bw_model_free(model);
    }
    bw_options_free(options);
}

TEST(verdicts_without_a_search_agree_with_searches)
{
    rng r = {15};
    int verdicts[2] = {0};
    const int total = rounds(400);
    for (int round = 0; round < total; round++) {
        family *f = random_family(&r);
        const unsigned members = 1 + (unsigned)random_below(&r, (1 << COUNT) - 1);
        bw_model *model = model_of(f, f->declarations, members);
        bw_session *session = bw_session_new(model, NULL, NULL);
        bw_inquiry q;
        bw_shortcut shortcut = {0};
        assert_true(bw_inquiry_begin(&q, session, model, NULL));
        bw_shortcut_init(&shortcut, &q);
        const bool is_refuted = bw_refute_by_summing(&shortcut, &q),
                   is_solved = bw_solve_by_climbing(&shortcut, &q);
        if ((is_refuted && is_solved) ||
            ((is_refuted || is_solved) && plain_verdict(f, f->declarations, members) ==
                                              (is_solved ? BW_HAS_NO_SOLUTION : BW_HAS_SOLUTION)))
            fail_msg("%s", model->source);
        const double point[3] = {q.solution[1], q.solution[3], q.solution[5]};
        const bool is_point = is_solved && point[0] == q.solution[2] && point[1] == q.solution[4] &&
                              point[2] == q.solution[6];
        for (int k = 0; k < COUNT && is_point; k++)
            if (members >> k & 1 && formula_holds(&f->formulas[k], point) == NO)
                fail_msg("(%a, %a, %a) is no solution of %s", point[0], point[1], point[2],
                         model->source);
        verdicts[0] += is_refuted;
        verdicts[1] += is_solved;
        bw_shortcut_free(&shortcut);
        bw_inquiry_end(&q, BW_NOT_KNOWN);
        bw_session_free(session);
        bw_model_free(model);
        family_free(f);
    }
    assert_true(verdicts[0] >= total / 20 && verdicts[1] >= total / 20);
}

TEST(a_question_that_is_over_starts_no_more_work)
{
    bw_model *model = model_of_cycle(&cycles[0], 400, false);
    bw_session *session = bw_session_new(model, NULL, NULL);
    bw_inquiry q;
    bw_shortcut shortcut = {0};
    assert_true(bw_inquiry_begin(&q, session, model, NULL));
    bw_shortcut_init(&shortcut, &q);
    bw_session_stop(session);
    assert_false(bw_refute_by_summing(&shortcut, &q) || bw_solve_by_climbing(&shortcut, &q));
    assert_int_equal(shortcut.mender.evaluations, 0);
    assert_int_equal(bw_decide(&q, BW_FULL_EFFORT), BW_NOT_KNOWN);
    assert_int_equal(bw_inquiry_end(&q, BW_NOT_KNOWN)->nodes, 0);
    bw_shortcut_free(&shortcut);
    bw_session_free(session);
    bw_model_free(model);
}

RUN_TESTS(CASE(a_large_conflict_takes_few_searches), CASE(a_cycle_that_just_closes_is_not_refuted),
          CASE(verdicts_without_a_search_agree_with_searches),
          CASE(a_question_that_is_over_starts_no_more_work),
          CASE(a_conflict_holds_alone_and_is_minimal_where_it_says_so),
          CASE(relaxation_agrees_with_brute_force),
          CASE(adds_and_retracts_agree_with_a_fresh_propagation),
          CASE(a_session_grows_past_a_word_of_constraints_and_remembers))
