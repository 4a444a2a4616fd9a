/* Quantifiers and counts in models that are built by calls, or printed. */
#include "core/model/model.h"
#include "tests/support/identity.h"
#include "tests/support/test.h"

/* With `is_exact` the two are the same node for node. Without, they have the same binders. */
static void assert_same_quantifiers(const bw_model *a, const bw_model *b, bool is_exact)
{
    assert_int_equal(a->quantifiers.count, b->quantifiers.count);
    if (is_exact && difference_of(a, b))
        fail_msg("%s differs", difference_of(a, b));
    for (size_t i = 0; i < a->quantifiers.count; i++) {
        const bw_quantifier *x = &a->quantifiers.at[i], *y = &b->quantifiers.at[i];
        assert_true(x->kind == y->kind && x->needed == y->needed &&
                    x->first_term == y->first_term && x->has_negated_terms == y->has_negated_terms);
        assert_int_equal(x->body->variables.count, y->body->variables.count);
        for (size_t v = x->arguments.count; v < x->body->variables.count; v++) {
            const bw_variable *own = &x->body->variables.at[v], *read = &y->body->variables.at[v];
            assert_true(is_same_interval(own->domain, read->domain) &&
                        is_same_interval(own->inner_domain, read->inner_domain) &&
                        own->is_integer == read->is_integer);
        }
        assert_same_quantifiers(x->body, y->body, is_exact);
    }
}

static void assert_is_its_text(const bw_model *model)
{
    bw_model *again = parse(bw_model_text(model));
    if (again->warnings.count && !bw_model_warns_of_unused(again, 0))
        fail_msg("%s", again->warnings.at[0]);
    assert_same_quantifiers(model, again, true);
    bw_model_free(again);
}

static bw_model *checked(bw_model *model, const bw_error *error)
{
    if (model)
        assert_is_its_text(model);
    else
        fail_msg("%s", error->message);
    return model;
}

static bw_model *printed(const bw_model *model)
{
    bw_error error;
    return checked(bw_model_objective_as_variable(model, &error), &error);
}

TEST(odd_quantifiers_survive_printing)
{
    static const char *const texts[] = {
        "variables x in [0, 9]; constraints forall u in [0.1, pi], v in [-1/3, -1/3], w in [pi, "
        "pi],"
        "k integer in [0.5, sqrt(2)^2], t in [[0, 1], [2, 3]]: u*v*w*k*t <= x*exp(1) + exp(1); end",
        "variables forall in [0, 1]; Forall in [0, 1]; atmost in {1, pi}; log10 in [0, 1]; if in "
        "[0, 1]; constraints FORALL \"end\" in [0, 1], erf in [0, 1], \"#1\" in [0, 1]: "
        "\\log10(\"end\")*\\erf(erf) + \"#1\" <= forall + Forall + log10;"
        "ATMOST(1, i = -1:3, atmost*i = if); end",
        "variables x[2] in [0, 1]; constraints for i = 1:2; soft(2) a: (exists u[2] in [0, 1]: "
        "u(1) != u(2) and not atleast(2, u(1) in [0, 0.5], x(i) < 1, forall v in [0, 1]: v > u(2)))"
        "or x(i) = 0; end end",
        "variables x in [0, 1]; constraints exists u[300] in [0, 0.1], k[2] integer in [0, 1], "
        "t in [0, 1]: sum(u) + sum(k) = x*t; atleast(1, 1 <= 2, sqrt(-1) = 0, pi > 3); end",
        "function f(a) return a*sin(a) + pi*a; end variables x in [0, 1]; constraints forall u in "
        "[0, 1]: f(f(f(f(f(f(f(f(f(f(f(f(u*x)))))))))))) in [0, 1] or u <= x; end"};
    for (size_t i = 0; i < BW_COUNT(texts); i++) {
        bw_model *model = parse(texts[i]), *copy = printed(model), *second = printed(copy);
        assert_same_quantifiers(model, second, false);
        assert_true(strlen(bw_model_text(second)) < 20000);
        bw_model_free(second);
        bw_model_free(copy);
        bw_model_free(model);
    }
}

TEST(a_plain_quantifier_is_printed_as_it_was_written)
{
    static const char *const formulas[] = {
        "forall u in [0.95, 1.05], k integer in [1, 3]: x*u <= 12*k",
        "(exists t in [0, 1]: cos(x + t) = 0.5) or y > 0", "atmost(1, x <= 1, y > 0, x + y < 1)"};
    for (size_t i = 0; i < BW_COUNT(formulas); i++) {
        char text[200];
        snprintf(text, sizeof text, "variables x in [0, 2]; y in [0, 2]; constraints %s; end",
                 formulas[i]);
        bw_model *model = parse(text), *copy = printed(model);
        if (!strstr(bw_model_text(copy), formulas[i]))
            fail_msg("%s", bw_model_text(copy));
        bw_model_free(copy);
        bw_model_free(model);
    }
}

static void add(bw_session *session, const char *text)
{
    bw_error error;
    if (!bw_session_add(session, text, &error))
        fail_msg("%s", error.message);
    assert_is_its_text(bw_session_model(session));
}

TEST(a_session_adds_and_retracts_quantifiers)
{
    bw_model *model = parse("constants k = 2; variables x in [0, 9]; d in {1, pi}; constraints "
                            "s = x + d; for i = 1:2; low: forall u in [0, i]: s >= u*k; end end");
    bw_session *session = bw_session_new(model, NULL, NULL);
    assert_non_null(bw_session_domains(session, NULL));
    add(session, "few: atmost(1, s > 3, s > 3.5, s > 8)");
    add(session, "some: exists u in [0, 1]: u*k = d");
    const bw_answer *answer = bw_session_why(session, NULL, true, NULL);
    assert_true(answer->status == BW_HAS_NO_SOLUTION && answer->cause_count == 2);
    assert_string_equal(answer->causes[0].name, "low(2)");
    assert_string_equal(answer->causes[1].name, "few");
    assert_true(bw_session_retract(session, 1, NULL));
    answer = bw_session_why(session, NULL, false, NULL);
    assert_true(answer->status == BW_HAS_SOLUTION && answer->box[1] >= 3 && answer->box[3] == 1);
    bw_session_free(session);
    bw_model_free(model);
}

static bw_expr compare(bw_builder *b, bw_expr left, const char *relation, double right)
{
    return bw_build_binary(b, left, relation, bw_build_number(b, right));
}

/* Frees the builder, whose one variable is an integer from 0 to 15. A bit stands for each value. */
static void assert_solutions(bw_builder *b, unsigned solutions)
{
    bw_error error;
    bw_model *model = checked(bw_build_model(b, &error), &error);
    assert_int_equal(bw_model_variable_count(model), 1);
    paving p = solve_model(model, "threads=1");
    for (int n = 0; n < 16; n++) {
        assert_int_equal(count_holding(&p, BW_INNER, (const double[]){n}), solutions >> n & 1);
        assert_int_equal(count_holding(&p, BW_KIND_COUNT, (const double[]){n}), solutions >> n & 1);
    }
    paving_free(&p);
    bw_model_free(model);
    bw_builder_free(b);
}

TEST(calls_bind_variables)
{
    bw_builder *b = bw_builder_new();
    const bw_expr i = bw_build_bound_integer(b, "i", 2, 7), n = bw_build_integer(b, "n", 0, 15),
                  namesake = bw_build_bound_integer(b, "i", 1.5, 7),
                  u = bw_build_bound_real(b, "u", 0.5, 1.5),
                  differs = bw_build_binary(b, bw_build_binary(b, i, "*", namesake), "!=", n),
                  scaled = bw_build_binary(b, u, "*", n);
    bw_build_constraint(b, "prime",
                        bw_build_apply(b, "forall", (const bw_expr[]){i, namesake, differs}, 3), 0);
    bw_build_constraint(b, NULL, bw_build_binary(b, u, "forall", compare(b, scaled, "<", 18)), 0);
    bw_build_constraint(b, NULL, bw_build_binary(b, u, "exists", compare(b, scaled, ">", 2)), 0);
    assert_solutions(b, 1 << 2 | 1 << 3 | 1 << 5 | 1 << 7 | 1 << 11);
}

TEST(calls_count_formulas)
{
    bw_builder *b = bw_builder_new();
    const bw_expr n = bw_build_integer(b, "n", 0, 15);
    bw_expr operands[6] = {bw_build_number(b, 2)};
    for (int k = 1; k < 6; k++)
        operands[k] = compare(b, n, ">=", 3 * k);
    bw_build_constraint(b, NULL, bw_build_apply(b, "atleast", operands, 6), 0);
    bw_build_constraint(b, NULL, bw_build_apply(b, "atmost", operands, 6), 0);
    bw_build_constraint(b, NULL, bw_build_apply(b, "atmost", operands, 1), 0);
    assert_solutions(b, 1 << 6 | 1 << 7 | 1 << 8);
}

TEST(a_deep_and_shared_body_keeps_the_text_small)
{
    bw_builder *b = bw_builder_new();
    const bw_expr k = bw_build_bound_integer(b, "k", 0, 2);
    bw_expr e = bw_build_binary(b, bw_build_integer(b, "n", 0, 15), "+", k);
    for (int i = 0; i < 500; i++)
        e = bw_build_binary(b, e, "max", bw_build_unary(b, "abs", e));
    bw_build_constraint(b, NULL, bw_build_binary(b, k, "exists", compare(b, e, "=", 4)), 0);
    assert_solutions(b, 1 << 2 | 1 << 3 | 1 << 4);
}

/* Frees the builder. */
static void assert_refused(bw_builder *b, bw_expr formula, const char *words)
{
    bw_error error;
    bw_build_constraint(b, "rule", formula, 0);
    assert_null(bw_build_model(b, &error));
    if (error.code != BW_BAD_INPUT || !strstr(error.message, words))
        fail_msg("%s", error.message);
    bw_builder_free(b);
}

static bw_expr misuse(bw_builder *b, size_t which)
{
    const bw_expr x = bw_build_real(b, "x", 0, 1), u = bw_build_bound_real(b, "u", 0, 1),
                  v = bw_build_bound_real(b, "v", 0, 1), below = bw_build_binary(b, u, "<", x),
                  all = bw_build_binary(b, u, "forall", below);
    switch (which) {
    case 0: return bw_build_binary(b, all, "and", below);
    case 1: return bw_build_binary(b, v, "exists", bw_build_binary(b, u, "<", v));
    case 2: bw_build_objective(b, BW_MINIMIZE, u); return all;
    case 3: return bw_build_binary(b, x, "forall", below);
    case 4: return bw_build_binary(b, u, "forall", u);
    case 5: return bw_build_binary(b, x, "atleast", all);
    case 6: return bw_build_binary(b, bw_build_bound_real(b, "w", 0, INFINITY), "exists", all);
    case 7: return bw_build_binary(b, bw_build_bound_integer(b, "k", 0.25, 0.5), "exists", all);
    default:
        return compare(b, bw_build_apply(b, "ifelse", (const bw_expr[]){all, x, x}, 3), "<", 1);
    }
}

TEST(misused_quantifiers_are_refused)
{
    static const char *const messages[] = {"the constraint 'rule' uses 'u' outside",
                                           "the constraint 'rule' uses 'u' outside",
                                           "the objective uses 'u' outside",
                                           "bw_build_bound_integer, not \"x\"",
                                           "forall needs a formula, not \"u\"",
                                           "the number of terms",
                                           "the domain of 'w' must be bounded",
                                           "holds no integer",
                                           "can hold no quantifier"};
    for (size_t i = 0; i < BW_COUNT(messages); i++) {
        bw_builder *b = bw_builder_new();
        assert_refused(b, misuse(b, i), messages[i]);
    }
}

RUN_TESTS(CASE(odd_quantifiers_survive_printing),
          CASE(a_plain_quantifier_is_printed_as_it_was_written),
          CASE(a_session_adds_and_retracts_quantifiers), CASE(calls_bind_variables),
          CASE(calls_count_formulas), CASE(a_deep_and_shared_body_keeps_the_text_small),
          CASE(misused_quantifiers_are_refused))
