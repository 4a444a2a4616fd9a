/* Printing a model and reading the text back gives that model. With arguments, it checks those
 * files instead. */
#include "io/printer/printer.h"

#include "core/model/formula.h"
#include "core/model/normal.h"
#include "io/minibex/minibex.h"
#include "tests/support/formula.h"
#include "tests/support/identity.h"
#include "tests/support/test.h"

static void assert_reads_back(const bw_model *model)
{
    bw_error error;
    bw_model *again = bw_model_parse("again", model->source, strlen(model->source), &error);
    const char *fault = !again ? error.message
                        : again->warnings.count && !bw_model_warns_of_unused(again, 0)
                            ? again->warnings.at[0]
                            : difference_of(model, again);
    if (fault)
        fail_msg("%s: %s in\n%.3000s", model->source_name, fault, model->source);
    bw_model_free(again);
}

static bw_model *printed(const bw_model *model)
{
    bw_error error = {0};
    bw_model *copy = bw_model_reopen(model);
    if (!copy || !bw_print_model(copy, &error))
        fail_msg("%s", error.message);
    return copy;
}

/* Frees the model. */
static void assert_print_reads_back(bw_model *model)
{
    bw_model *copy = printed(model);
    assert_reads_back(copy);
    bw_model_free(copy);
    bw_model_free(model);
}

TEST(random_texts_read_back)
{
    rng r = {1};
    for (int round = 0; round < rounds(300); round++) {
        static formula f[2];
        char objective[4000] = "", text[40000];
        for (int i = 0; i < 2; i++)
            random_formula(&r, &f[i], 3, false);
        append_random_expression(&r, objective, sizeof objective, 3);
        snprintf(text, sizeof text, "%s minimize %s; constraints %s; soft(0.1) not holds(%s); end",
                 random_declarations(&r), objective, f[0].text, f[1].text);
        assert_print_reads_back(parse(text));
        for (int i = 0; i < 2; i++)
            formula_free(&f[i]);
    }
}

/* Mostly a recent one, as in a text; but any node may be shared, or be left for later. */
static bw_node_id random_node(rng *r, const bw_graph *graph)
{
    const int count = (int)graph->nodes.count;
    return (bw_node_id)(random_below(r, 3) ? count - 1 - random_below(r, 4)
                                           : random_below(r, count));
}

static void add_random_node(rng *r, bw_graph *graph)
{
    const bw_op op = random_below(r, 2) ? BW_ADD + random_below(r, 6) : random_below(r, BW_X_LN_X);
    const bw_node_id x = random_node(r, graph), y = random_node(r, graph),
                     z = random_node(r, graph);
    if (op == BW_CONSTANT)
        bw_graph_number(graph, random_double(r));
    else if (op == BW_VARIABLE)
        bw_graph_enclosed(graph, random_interval(r));
    else if (op == BW_ODD_POWER || op == BW_ONE)
        bw_graph_power(graph, x, random_below(r, 20) - 7);
    else if (op == BW_CHI)
        bw_graph_chi(graph, x, y, z);
    else if (bw_ops[op].arity == 1)
        bw_graph_unary(graph, op, x);
    else if (op != BW_POW || !bw_graph_constant(graph, y))
        bw_graph_binary(graph, op, x, y);
}

static bw_formula_id random_logic(rng *r, bw_formulas *f, const bw_graph *graph, int depth)
{
    if (!depth || !random_below(r, 3)) {
        const bw_node_id x = random_node(r, graph), y = random_node(r, graph);
        return random_below(r, 6) ? bw_formula_compare(f, x, random_below(r, 5), y)
                                  : bw_formula_between(f, x, BW_ZERO_NODE, BW_ONE_NODE);
    }
    const bw_formula_id a = random_logic(r, f, graph, depth - 1);
    const bw_formula_kind kind = BW_NOT + random_below(r, 3);
    return kind == BW_NOT ? bw_formula_not(f, a)
                          : bw_formula_join(f, kind, a, random_logic(r, f, graph, depth - 1));
}

TEST(graphs_in_any_order_read_back)
{
    rng r = {2};
    for (int round = 0; round < rounds(3000); round++) {
        bw_model *model = bw_model_create("m");
        bw_formulas f = {0};
        for (int v = 0; v < 3; v++)
            assert_true(
                bw_model_add_variable(model, (char[]){(char)('x' + v), 0}, random_interval(&r)));
        for (uint32_t k = 0; k < 4; k++) {
            for (int n = random_below(&r, round % 50 ? 12 : 400); n > 0; n--)
                add_random_node(&r, &model->graph);
            assert_true(bw_model_add_constraint(model, NULL, 0) &&
                        bw_model_add_part(model, k, NULL));
            assert_int_equal(
                bw_model_add_formula(model, &f, random_logic(&r, &f, &model->graph, 3)), 0);
        }
        model->sense = random_below(&r, 3);
        model->objective = model->sense ? random_node(&r, &model->graph) : BW_ZERO_NODE;
        assert_true(bw_print_model(model, NULL));
        assert_reads_back(model);
        bw_formulas_free(&f);
        bw_model_free(model);
    }
}

TEST(odd_names_and_numbers_read_back)
{
    static const char *const texts[] = {
        "variables \"end\"; \"a b\"; \"#7\"; \"##9\"; pi; \"pi\"; sin; \"2\"; x[2]; \"x(1)\"; "
        "soft; θ₁;"
        "\"∞\"; holds; atan2; constraints \"for\": pi + \"pi\" = sin*x(1) - \"x(1)\"; c1: soft <= "
        "1;"
        "s = (pi + θ₁)^3*(holds + 2)*(holds + 3)*(holds + 4); \"c4\": s/\"#7\" > s; atan2 > 0; end",
        "constants k in [0.9, 1.1]; j in [0.9, 1.1]; variables x in [-pi, 1/3]; y in [1e400, oo];"
        "d[2] in {pi, -sqrt(2), 0.1, -1/3}; constraints k*x + k*y = j; x <= pi or x >= 2*pi;"
        "x*1e-4000 <= 1e4000/3; x > -1e-1300; x != 0.1234567890123456789012; y < 5e-324;"
        "y*#1 > -#7fefffffffffffff; 1 <= 2; sqrt(-1) = 0; diff(x^1.5, x) = sqrt(x); x^k = 1; end",
        ("variables x[3] in [0, 9]; n in [1, 2]; constraints integer(n); for i = 1:2; for j = 1:2;"
         "soft(1/3) a: x(i) <= j; x(j) != i*n; end end x(3)^2147483646 = element(n, (1, 2)); end"),
        "variables x; constraints sum(i = 1:20000, x/i) = 1; (x^1073741824)^4 > 0; end"};
    for (size_t i = 0; i < BW_COUNT(texts); i++)
        assert_print_reads_back(parse(texts[i]));
}

TEST(laws_and_periods_read_back)
{
    bw_model *model = parse("variables a[2] periodic in [-pi, pi]; normal normal(-0.1, 1/3);\n"
                            "periodic[2] normal((pi; 10), 0.5) in [0, oo];\n"
                            "constraints sum(a) + normal <= sum(periodic); end");
    const bw_variable *v = model->variables.at;
    assert_true(v[1].is_periodic && !v[1].has_law && v[2].has_law && !v[3].is_periodic);
    assert_true(bw_is_subset(v[4].mean, bw_point(10)) && v[4].deviation.hi == 0.5);
    assert_print_reads_back(model);
}

TEST(deep_terms_read_back)
{
    bw_builder *b = bw_builder_new();
    const bw_expr x = bw_build_real(b, "x", 0, 4);
    bw_expr e = x, f = bw_build_binary(b, x, "<", bw_build_number(b, 0.1));
    for (int i = 0; i < 30000; i++)
        e = i % 3 ? bw_build_binary(b, x, i % 3 == 1 ? "-" : "/", e) : bw_build_unary(b, "sin", e);
    for (int i = 0; i < 400; i++)
        f = bw_build_binary(b, bw_build_binary(b, e, "<", bw_build_number(b, i)),
                            i % 2 ? "and" : "or", f);
    bw_build_constraint(b, NULL, f, 0);
    bw_model *model = bw_build_model(b, NULL);
    assert_non_null(model);
    assert_reads_back(model);
    bw_model_free(model);
    bw_builder_free(b);
}

TEST(a_plain_formula_is_printed_as_it_was_written)
{
    static const char *const formulas[] = {"x^2 + y^2 <= 1", "2*x - y/3 = sin(x + y)",
                                           "x*y in [-0.1, 2]", "x != y or -x^4 > 1",
                                           "x <= y and (x = 0 or y = (1/3))"};
    for (size_t i = 0; i < BW_COUNT(formulas); i++) {
        char text[200];
        snprintf(text, sizeof text, "variables x; y; constraints %s; end", formulas[i]);
        bw_model *model = parse(text), *copy = printed(model);
        if (!strstr(copy->source, formulas[i]))
            fail_msg("%s", copy->source);
        bw_model_free(copy);
        bw_model_free(model);
    }
}

static void add_and_assert(bw_session *session, const char *text, bw_feasibility status)
{
    bw_error error;
    if (!bw_session_add(session, text, &error))
        fail_msg("%s", error.message);
    assert_reads_back(bw_session_model(session));
    assert_int_equal(bw_session_why(session, NULL, false, NULL)->status, status);
}

TEST(added_text_sees_the_names_of_the_model)
{
    static const char *const models[][2] = {
        {"mbx", "constants k = 2; function f(a) // twice\n return k*a end variables x in [0, 9];"
                "s = x + 1; minimize x; constraints low: x >= 1; end"},
        {"rp", "Functions f(a) = k*|a|; Constants k = 2; Variables x in [0, 9]; Aliases s = x + 1;"
               "Constraints x >= 1; Objectives MIN x;"}};
    for (size_t i = 0; i < 2 * BW_COUNT(models); i++) {
        const char *text = models[i / 2][1];
        bw_model *read = bw_model_parse_as("m", text, strlen(text), models[i / 2][0], NULL),
                 *changed = i % 2 ? bw_model_objective_as_variable(read, NULL) : NULL;
        bw_session *session = bw_session_new(changed ? changed : read, NULL, NULL);
        add_and_assert(session, "t = f(s); top: t <= 3*k // x <= 2", BW_HAS_SOLUTION);
        bw_error error;
        assert_false(bw_session_add(session, "x <= 5;\n top: x <= 5", &error));
        assert_non_null(strstr(error.message, "add:2:2: there is already a constraint"));
        add_and_assert(session, changed ? "objvar >= 3" : "for i = 1:2; t >= 5 + i end",
                       BW_HAS_NO_SOLUTION);
        size_t length;
        assert_memory_equal(bw_model_constraint_text(bw_session_model(session), 0, &length),
                            "x >= 1", 6);
        assert_memory_equal(bw_model_constraint_text(bw_session_model(session), 1 + i % 2, &length),
                            "t <= 3*k", 8);
        bw_session_free(session);
        bw_model_free(changed);
        bw_model_free(read);
    }
}

/* Some of the files are meant to be refused. */
TEST(these_files_read_back)
{
    for (char **path = *state; *path; path++) {
        bw_model *model = bw_model_load(*path, NULL);
        if (!model)
            continue;
        if (!strncmp(model->source, BW_PRINTED_HEADING, strlen(BW_PRINTED_HEADING)))
            assert_reads_back(model);
        assert_print_reads_back(model);
    }
}

int main(int count, char **arguments)
{
    const struct CMUnitTest files[] = {cmocka_unit_test_prestate(these_files_read_back,
                                                                 arguments + 1)},
                            tests[] = {CASE(random_texts_read_back),
                                       CASE(graphs_in_any_order_read_back),
                                       CASE(odd_names_and_numbers_read_back),
                                       CASE(laws_and_periods_read_back),
                                       CASE(deep_terms_read_back),
                                       CASE(a_plain_formula_is_printed_as_it_was_written),
                                       CASE(added_text_sees_the_names_of_the_model)};
    return count > 1 ? cmocka_run_group_tests(files, NULL, NULL)
                     : cmocka_run_group_tests(tests, NULL, NULL);
}
