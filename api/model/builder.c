/* Models by calls. Each call is checked and recorded, for io/calls to read. */
#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "core/base/error.h"
#include "core/base/rounding.h"
#include "core/model/formula.h"
#include "io/calls/calls.h"
#include "io/printer/printer.h"

struct bw_builder {
    bw_calls calls;
    bw_error error; /* its code is 0 until a call fails */
};

bw_builder *bw_builder_new(void) { return calloc(1, sizeof(bw_builder)); }

void bw_builder_free(bw_builder *b)
{
    if (!b)
        return;
    const bw_calls *c = &b->calls;
    void *arrays[] = {c->terms.at,      c->operands.at,    c->numbers.at,
                      c->words.text.at, c->constraints.at, b};
    for (size_t i = 0; i < BW_COUNT(arrays); i++)
        free(arrays[i]);
}

static bool is_working(const bw_builder *b) { return b && !b->error.code; }

/* Its numbers or its operands are at `items`. Returns the term's number, or 0. */
static bw_expr add_term(bw_builder *b, int kind, uint32_t detail, const void *items, size_t count)
{
    bw_calls *c = &b->calls;
    if (!is_working(b))
        return 0;
    /* The arrays grow by doubling, so they may take twice what they hold. */
    const size_t bytes = c->terms.count * sizeof(bw_call) + c->operands.count * sizeof(uint32_t) +
                         c->numbers.count * sizeof(double) + c->words.text.count;
    if (count > BW_MAX_BUILDER_BYTES || bytes + count * sizeof(double) > BW_MAX_BUILDER_BYTES / 2)
        return bw_fail(&b->error, BW_BAD_INPUT, "the terms of a builder may take at most %d MB",
                       BW_MAX_BUILDER_BYTES >> 20);
    const bool has_numbers = kind <= BW_CALL_NUMBER;
    const size_t first = has_numbers ? c->numbers.count : c->operands.count;
    bool ok = BW_PUSH(c->terms, (bw_call){kind, detail, (uint32_t)first, (uint32_t)count});
    for (size_t i = 0; ok && i < count; i++)
        ok = has_numbers ? BW_PUSH(c->numbers, ((const double *)items)[i])
                         : BW_PUSH(c->operands, (uint32_t)((const bw_expr *)items)[i]);
    return ok ? c->terms.count : bw_fail_memory(&b->error);
}

/* Returns its place among the words. */
static uint32_t add_word(bw_builder *b, const char *word, bool is_quoted)
{
    bw_text_buffer_print(&b->calls.words, is_quoted ? "\"%s\"\n" : "%s\n", word);
    if (b->calls.words.has_failed)
        bw_fail_memory(&b->error);
    return b->calls.word_count++;
}

static bool refuse_term(bw_builder *b, const bw_call *term, const char *user, const char *wanted)
{
    const char *found = term->kind < BW_CALL_RELATION ? "an expression\n" : "a formula\n";
    if (term->kind < BW_CALL_NUMBER) { /* a variable goes by its name */
        found = b->calls.words.text.at;
        for (uint32_t i = 0; i < term->detail; i++)
            found = (const char *)rawmemchr(found, '\n') + 1;
    }
    return bw_fail(&b->error, BW_BAD_INPUT, "%s needs %s, not %.*s", user, wanted,
                   (int)((const char *)rawmemchr(found, '\n') - found), found);
}

typedef enum { EXPRESSION, FORMULA, BOUND_VARIABLE } role;

static bool check_term(bw_builder *b, bw_expr id, role wanted, const char *user)
{
    if (!id || id > b->calls.terms.count)
        return bw_fail(&b->error, BW_BAD_INPUT, "%s: %zu is no term of this builder", user, id);
    const bw_call *term = &b->calls.terms.at[id - 1];
    if (wanted == BOUND_VARIABLE)
        return bw_is_bound_variable(term) ||
               refuse_term(b, term, user,
                           "a variable from bw_build_bound_real or bw_build_bound_integer");
    return (term->kind >= BW_CALL_RELATION) == (wanted == FORMULA) ||
           refuse_term(b, term, user, wanted == FORMULA ? "a formula" : "an expression");
}

static bool check_name(bw_builder *b, const char *name)
{
    bool is_fit = name && *name && *name != '#';
    for (const char *at = name; is_fit && *at; at++)
        is_fit = (unsigned char)*at >= ' ' && *at != '"';
    return is_fit || bw_fail(&b->error, BW_BAD_INPUT,
                             "a name must not be empty, start with '#', or hold a double quote or "
                             "a control character");
}

static bw_expr add_variable(bw_builder *b, int kind, const char *name, const double *values,
                            size_t count)
{
    if (!is_working(b) || !check_name(b, name))
        return 0;
    for (size_t i = 0; i < count; i++)
        if (isnan(values[i]))
            return bw_fail(&b->error, BW_BAD_INPUT, "the domain of %.200s has a NaN", name);
    return add_term(b, kind, add_word(b, name, true), values, count);
}

bw_expr bw_build_real(bw_builder *b, const char *name, double lo, double hi)
{
    return add_variable(b, BW_CALL_REAL, name, (const double[]){lo, hi}, 2);
}

bw_expr bw_build_integer(bw_builder *b, const char *name, double lo, double hi)
{
    return add_variable(b, BW_CALL_INTEGER, name, (const double[]){lo, hi}, 2);
}

bw_expr bw_build_one_of(bw_builder *b, const char *name, const double *values, size_t count)
{
    return add_variable(b, BW_CALL_ONE_OF, name, values, count);
}

bw_expr bw_build_bound_real(bw_builder *b, const char *name, double lo, double hi)
{
    return add_variable(b, BW_CALL_BOUND_REAL, name, (const double[]){lo, hi}, 2);
}

bw_expr bw_build_bound_integer(bw_builder *b, const char *name, double lo, double hi)
{
    return add_variable(b, BW_CALL_BOUND_INTEGER, name, (const double[]){lo, hi}, 2);
}

bw_expr bw_build_number(bw_builder *b, double value)
{
    if (!is_working(b))
        return 0;
    if (!isfinite(value))
        return bw_fail(&b->error, BW_BAD_INPUT, "a number in an expression must be finite");
    return add_term(b, BW_CALL_NUMBER, 0, &value, 1);
}

typedef struct {
    const char *name;
    size_t fewest, most;
    int kind;
    uint32_t detail;
    enum { PLAIN, NEGATES_FIRST, NEGATES_RESULT } negation;
} operation_form;

/* Any other word is a function, which the reader checks. NULL for what is neither. */
static const operation_form *form_of(const char *operation, size_t count)
{
    static const operation_form function = {NULL, 1, SIZE_MAX, BW_CALL_FUNCTION, 0, PLAIN};
    static const operation_form forms[] = {
        {"+", 1, SIZE_MAX, BW_CALL_OPERATOR, BW_ADD, PLAIN},
        {"*", 2, SIZE_MAX, BW_CALL_OPERATOR, BW_MUL, PLAIN},
        {"prod", 1, SIZE_MAX, BW_CALL_OPERATOR, BW_MUL, PLAIN},
        {"-", 1, 1, BW_CALL_OPERATOR, BW_NEG, PLAIN},
        {"-", 2, 2, BW_CALL_OPERATOR, BW_SUB, PLAIN},
        {"/", 2, 2, BW_CALL_OPERATOR, BW_DIV, PLAIN},
        {"^", 2, 2, BW_CALL_OPERATOR, BW_POW, PLAIN},
        {"**", 2, 2, BW_CALL_OPERATOR, BW_POW, PLAIN},
        {"ifelse", 3, 3, BW_CALL_CONDITIONAL, 0, PLAIN},
        {"==", 2, 2, BW_CALL_RELATION, BW_EQUAL, PLAIN},
        {"=", 2, 2, BW_CALL_RELATION, BW_EQUAL, PLAIN},
        {"!=", 2, 2, BW_CALL_RELATION, BW_EQUAL, NEGATES_RESULT},
        {"<", 2, 2, BW_CALL_RELATION, BW_BELOW, PLAIN},
        {"<=", 2, 2, BW_CALL_RELATION, BW_AT_MOST, PLAIN},
        {">", 2, 2, BW_CALL_RELATION, BW_ABOVE, PLAIN},
        {">=", 2, 2, BW_CALL_RELATION, BW_AT_LEAST, PLAIN},
        {"and", 2, SIZE_MAX, BW_CALL_LOGIC, BW_AND, PLAIN},
        {"or", 2, SIZE_MAX, BW_CALL_LOGIC, BW_OR, PLAIN},
        {"=>", 2, 2, BW_CALL_LOGIC, BW_OR, NEGATES_FIRST},
        {"not", 1, 1, BW_CALL_LOGIC, BW_NOT, PLAIN},
        {"forall", 2, SIZE_MAX, BW_CALL_QUANTIFIER, BW_FORMULA_FORALL, PLAIN},
        {"exists", 2, SIZE_MAX, BW_CALL_QUANTIFIER, BW_FORMULA_EXISTS, PLAIN},
        {"atleast", 1, SIZE_MAX, BW_CALL_COUNT, false, PLAIN},
        {"atmost", 1, SIZE_MAX, BW_CALL_COUNT, true, PLAIN}};
    bool is_operator = false;
    for (const operation_form *form = forms; form < forms + BW_COUNT(forms); form++) {
        if (strcmp(operation, form->name) != 0)
            continue;
        if (count >= form->fewest && count <= form->most)
            return form;
        is_operator = true;
    }
    const size_t length = strspn(operation, "abcdefghijklmnopqrstuvwxyz012");
    return !is_operator && count && length && !operation[length] && *operation >= 'a' ? &function
                                                                                      : NULL;
}

static role role_of(const operation_form *form, size_t operand, size_t count)
{
    switch (form->kind) {
    case BW_CALL_LOGIC: return FORMULA;
    case BW_CALL_CONDITIONAL: return operand == 0 ? FORMULA : EXPRESSION;
    case BW_CALL_QUANTIFIER: return operand + 1 < count ? BOUND_VARIABLE : FORMULA;
    case BW_CALL_COUNT: return operand == 0 ? EXPRESSION : FORMULA;
    default: return EXPRESSION;
    }
}

static bw_expr negate(bw_builder *b, bw_expr formula)
{
    return add_term(b, BW_CALL_LOGIC, BW_NOT, &formula, 1);
}

bw_expr bw_build_apply(bw_builder *b, const char *operation, const bw_expr *operands, size_t count)
{
    if (!is_working(b))
        return 0;
    operation = strcmp(operation, "%") ? operation : "mod";
    const operation_form *form = form_of(operation, count);
    if (!form)
        return bw_fail(&b->error, BW_BAD_INPUT, "there is no operation '%.60s' of %zu operands",
                       operation, count);
    for (size_t i = 0; i < count; i++)
        if (!check_term(b, operands[i], role_of(form, i, count), operation))
            return 0;
    if (!form->name || form->most == 1 || form->kind == BW_CALL_CONDITIONAL ||
        form->kind >= BW_CALL_QUANTIFIER)
        return add_term(b, form->kind, form->name ? form->detail : add_word(b, operation, false),
                        operands, count);
    bw_expr result = form->negation == NEGATES_FIRST ? negate(b, operands[0]) : operands[0];
    for (size_t i = 1; i < count; i++) /* a list groups to the left */
        result = add_term(b, form->kind, form->detail, (const bw_expr[]){result, operands[i]}, 2);
    return form->negation == NEGATES_RESULT ? negate(b, result) : result;
}

bw_expr bw_build_unary(bw_builder *b, const char *operation, bw_expr operand)
{
    return bw_build_apply(b, operation, &operand, 1);
}

bw_expr bw_build_binary(bw_builder *b, bw_expr left, const char *operation, bw_expr right)
{
    return bw_build_apply(b, operation, (const bw_expr[]){left, right}, 2);
}

void bw_build_constraint(bw_builder *b, const char *name, bw_expr formula, double cost)
{
    if (!is_working(b) || !check_term(b, formula, FORMULA, "a constraint") ||
        (name && !check_name(b, name)))
        return;
    if (!(cost >= 0 && cost < INFINITY)) {
        bw_fail(&b->error, BW_BAD_INPUT, "a cost must be finite, and 0 or more");
        return;
    }
    const bw_stated_constraint stated = {(uint32_t)formula, name ? add_word(b, name, true) + 1 : 0,
                                         cost};
    if (!BW_PUSH(b->calls.constraints, stated))
        bw_fail_memory(&b->error);
}

void bw_build_objective(bw_builder *b, bw_sense sense, bw_expr expression)
{
    if (!is_working(b) || (sense && !check_term(b, expression, EXPRESSION, "an objective")))
        return;
    b->calls.sense = !sense || sense == BW_MAXIMIZE ? sense : BW_MINIMIZE;
    b->calls.objective = (uint32_t)expression;
}

bw_model *bw_build_model(const bw_builder *b, bw_error *error)
{
    if (b && b->error.code) {
        bw_fail(error, b->error.code, "%s", b->error.message);
        return NULL;
    }
    const bw_rounding callers = bw_round_nearest();
    bw_model *model = b ? bw_model_create("<built>") : NULL;
    const bool ok = model ? bw_calls_read(model, &b->calls, error) && bw_print_model(model, error)
                          : bw_fail_memory(error);
    bw_round_restore(callers);
    if (ok)
        return model;
    bw_model_destroy(model);
    return NULL;
}
