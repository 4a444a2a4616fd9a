#include "tests/support/test.h"

bw_model *parse(const char *text)
{
    bw_error error;
    bw_model *model = bw_model_parse("test.mbx", text, strlen(text), &error);
    if (!model)
        fail_msg("%s", error.message);
    return model;
}

bw_options *parse_options(const char *options)
{
    bw_options *parsed = bw_options_new();
    char copy[512], *rest;
    snprintf(copy, sizeof copy, "%s", options);
    for (char *word = strtok_r(copy, " ", &rest); word; word = strtok_r(NULL, " ", &rest)) {
        char *value = strchr(word, '=');
        if (value)
            *value++ = '\0';
        bw_error error;
        if (!bw_options_set(parsed, word, value, &error))
            fail_msg("%s", error.message);
    }
    return parsed;
}

void collect_rows(void *context, const double *rows, size_t count)
{
    paving *p = context;
    if (!BW_RESERVE(p->numbers, count * p->columns))
        abort();
    memcpy(p->numbers.at + p->numbers.count, rows, count * p->columns * sizeof *rows);
    p->numbers.count += count * p->columns;
    p->count += count;
}

paving run_solver(bw_solver *solver, size_t variables)
{
    paving p = {.variables = variables, .columns = 1 + 2 * variables};
    bw_error error;
    bw_solver_on_boxes(solver, collect_rows, &p);
    if (!bw_solver_run(solver, &error))
        fail_msg("%s", error.message);
    p.summary = *bw_solver_summary(solver);
    bw_solver_free(solver);
    return p;
}

paving solve_model(const bw_model *model, const char *options)
{
    bw_error error;
    bw_options *parsed = parse_options(options);
    bw_solver *solver = bw_solver_new(model, parsed, &error);
    bw_options_free(parsed);
    if (!solver)
        fail_msg("%s", error.message);
    return run_solver(solver, bw_model_variable_count(model));
}

paving solve(const char *text, const char *options)
{
    bw_model *model = parse(text);
    paving p = solve_model(model, options);
    bw_model_free(model);
    return p;
}

bool row_holds(const double *row, size_t variables, const double *point)
{
    for (size_t v = 0; v < variables; v++)
        if (!(row[1 + 2 * v] <= point[v] && point[v] <= row[2 + 2 * v]))
            return false;
    return true;
}

size_t count_holding(const paving *p, bw_kind kind, const double *point)
{
    size_t count = 0;
    for (size_t i = 0; i < p->count; i++)
        count += (kind == BW_KIND_COUNT || row_at(p, i)[0] == kind) &&
                 row_holds(row_at(p, i), p->variables, point);
    return count;
}

static int compare_rows(const void *a, const void *b, void *bytes)
{
    return memcmp(a, b, *(size_t *)bytes);
}

bool have_same_boxes(paving *a, paving *b)
{
    size_t bytes = a->columns * sizeof(double);
    if (a->count != b->count || a->count == 0)
        return a->count == b->count;
    qsort_r(a->numbers.at, a->count, bytes, compare_rows, &bytes);
    qsort_r(b->numbers.at, b->count, bytes, compare_rows, &bytes);
    return memcmp(a->numbers.at, b->numbers.at, a->count * bytes) == 0;
}

void assert_same_boxes(paving *a, paving *b)
{
    assert_int_equal(a->count, b->count);
    assert_true(have_same_boxes(a, b));
}
