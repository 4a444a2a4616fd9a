/* What bounds an objective, and what refutes in exact arithmetic, loses no solution. */
#include "core/relax/outer.h"

#include "core/algebra/signs.h"
#include "core/base/rounding.h"
#include "core/model/objective.h"
#include "core/relax/residuals.h"
#include "tests/support/formula.h"
#include "tests/support/test.h"

typedef struct {
    bw_model *model, *epigraph;
    bw_problem problem;
    bw_propagator propagator;
    bw_outer outer;
    bw_residuals residuals;
    bw_box **boxes;
} trial;

static void begin(trial *t, bw_model *model)
{
    *t = (trial){.model = model, .epigraph = bw_epigraph_form(model)};
    assert_true(bw_problem_init(&t->problem, t->epigraph, bw_kernel_for(BW_ISA_AUTO)) &&
                bw_propagator_init(&t->propagator, &t->problem) &&
                bw_outer_init(&t->outer, &t->problem) &&
                bw_residuals_init(&t->residuals, &t->problem));
    assert_non_null(t->boxes = bw_batch_create(&t->problem.shape));
}

static void end(trial *t)
{
    free(t->boxes);
    bw_residuals_free(&t->residuals);
    bw_outer_free(&t->outer);
    bw_propagator_free(&t->propagator);
    bw_problem_free(&t->problem);
    bw_model_destroy(t->epigraph);
    bw_model_free(t->model);
}

/* A box around a solution, often with it in a corner, and with a cutoff at or near its objective.
 * Returns whether the bound on the objective became finite. */
static bool check_around(rng *r, trial *t, const double *point, bw_interval value)
{
    static const bool is_wanted[4] = {true, true, true};
    bw_box *box = t->boxes[0];
    bw_initial_box(&t->problem, box);
    const double size = ldexp(4, -random_below(r, 12));
    for (int v = 0; v < 3; v++)
        if (!bw_is_discrete(&t->model->variables.at[v]))
            box->x[v] = bw_meet(box->x[v], bw_between(point[v] - size * random_below(r, 3),
                                                      point[v] + size * random_below(r, 3)));
    box->x[3].hi = value.hi + size * random_below(r, 3);
    const bw_rounding saved = bw_round_upward();
    const bool is_left =
        (!t->residuals.rows || bw_bound_by_residuals(&t->residuals, box)) &&
        bw_outer_bound(&t->outer, &t->propagator, box, (bw_cutting_effort){8, 8, 3, INFINITY}) &&
        (!t->outer.has_point || bw_outer_narrow(&t->outer, &t->propagator, box, is_wanted, 100000));
    bw_round_restore(saved);
    bool is_kept = is_left && bw_lo(box->x[3]) <= value.hi && bw_lo(value) <= box->x[3].hi;
    for (int v = 0; v < 3; v++)
        is_kept &= bw_lo(box->x[v]) <= point[v] && point[v] <= box->x[v].hi;
    if (!is_kept)
        fail_msg("(%a, %a, %a) is lost from %s", point[0], point[1], point[2], t->model->source);
    return box->x[3].neg_lo < INFINITY;
}

static void append_objective(rng *r, char *text, size_t size, int kind)
{
    if (kind == 0)
        append_random_expression(r, text, size, 3);
    else if (kind == 1) /* convex for some of these factors */
        snprintf(text, size, "%d*x^2 + %d*x*y + %d.1*y^2 - %d*y*z + %d*z^2 + x*z/3 - x",
                 random_below(r, 6), random_below(r, 4), random_below(r, 6), random_below(r, 4),
                 random_below(r, 6));
    else if (kind == 4)
        snprintf(text, size,
                 "%d*x^2 + y^2 - x*y*(%d*cos(z - x) + sin(z - x)) + y*x*(sin(x - z) - cos(x - "
                 "z)/3) + z*sin(%d - y)",
                 random_below(r, 4), random_below(r, 4), random_below(r, 3));
    else if (kind == 2)
        snprintf(text, size, "(x^2 + 1)^(-%d.5)*(y^2 + 0.1)^0.3/exp(z/%d) + x*y*z",
                 random_below(r, 2), 1 + random_below(r, 4));
    else
        snprintf(text, size,
                 "(x*exp(y/4) - %d)^2 + (x*exp(y/2) - z)^2 + (sin(z) - 0.%d)^2 + (x + y*z)^2 + 1",
                 random_below(r, 3), random_below(r, 9));
}

TEST(the_outer_approximation_keeps_every_solution)
{
    rng r = {11};
    int bounded = 0;
    const int count = rounds(600);
    for (int round = 0; round < count; round++) {
        formula f;
        char objective[1000] = "", text[18000];
        random_formula(&r, &f, random_below(&r, 3), round % 3);
        append_objective(&r, objective, sizeof objective, round % 2 ? 0 : random_below(&r, 5));
        snprintf(text, sizeof text, "%s minimize %s; constraints %s end", random_declarations(&r),
                 objective, f.text);
        bw_model *model = bw_model_parse("", text, strlen(text), NULL);
        if (model) {
            trial t;
            begin(&t, model);
            for (int k = 0; k < 20; k++) {
                double point[3];
                bw_interval value;
                random_domain_point(&r, model, NULL, point);
                if (formula_holds(&f, point) == YES &&
                    oracle_evaluate(&model->graph, model->objective, point, &value) == YES &&
                    bw_is_bounded(value))
                    bounded += check_around(&r, &t, point, value);
            }
            end(&t);
        }
        formula_free(&f);
    }
    assert_true(bounded > count);
}

/* Small whole numbers make ties, where strictness decides. */
static void append_comparison(rng *r, char *text, size_t size)
{
    static const char *const terms[] = {"x",         "y",   "z",        "(x - y)",
                                        "x*y",       "y*z", "x^2",      "(x + z)^3",
                                        "x*(y - z)", "x/y", "floor(x)", "1"};
    static const char *const relations[] = {"<", "<=", "=", ">=", ">"};
    const int a = random_below(r, 7) - 3, first = random_below(r, BW_COUNT(terms)),
              relation = random_below(r, 5), second = random_below(r, BW_COUNT(terms)),
              b = 1 + random_below(r, 2);
    snprintf(text + strlen(text), size - strlen(text), "%d*%s %s %s/%d%s", a, terms[first],
             relations[relation], terms[second], b, random_below(r, 4) ? "; " : " or x < y; ");
}

TEST(what_signs_refute_has_no_solution_on_a_grid)
{
    rng r = {12};
    int refuted = 0;
    const int count = rounds(600);
    for (int round = 0; round < count; round++) {
        char text[2000] =
            "variables x in [-9, 9]; y integer in [-9, 9]; z in [-9, 9]; constraints ";
        for (int k = 2 + random_below(&r, 4); k--;)
            append_comparison(&r, text, sizeof text);
        snprintf(text + strlen(text), sizeof text - strlen(text), "end");
        bw_model *model = parse(text);
        const bool is_refuted = bw_refute_by_signs(model, NULL);
        for (int k = 0; is_refuted && k < 9 * 5 * 9; k++) {
            const int x = k % 9 - 4, y = k / 9 % 5 - 2, z = k / 45 - 4;
            if (oracle_is_solution(model, (double[]){x / 2.0, y, z / 2.0}) == YES)
                fail_msg("(%d/2, %d, %d/2) solves %s", x, y, z, text);
        }
        refuted += is_refuted;
        bw_model_free(model);
    }
    assert_true(refuted > count / 40);
}

RUN_TESTS(CASE(the_outer_approximation_keeps_every_solution),
          CASE(what_signs_refute_has_no_solution_on_a_grid))
