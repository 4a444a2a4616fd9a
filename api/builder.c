/* Models by calls. The calls write Minibex, since a run file keeps a model as its text. */
#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "core/base/error.h"
#include "io/text_buffer.h"

/* No term holds a copy of a longer one, so that neither depth nor sharing can blow up the text. A
 * longer expression gets a name. Minibex has none for a formula, so there a mark and a number stand
 * for that term, until a constraint is written out. */
enum { LONGEST_COPY = 200, MARK = '\1' };

#define SOURCE_NAME "<built>"

typedef struct {
    char *text;
    const char *junction; /* of a formula: "and" or "or", if it is one of these */
    bool is_formula;
    bool is_whole; /* needs no brackets as an operand */
} term;

struct bw_builder {
    BW_ARRAY(term) terms;
    size_t bytes; /* that the terms take, roughly */
    bw_text_buffer variables, definitions, objective, constraints;
    bw_error error; /* its code is 0 until a call fails */
};

bw_builder *bw_builder_new(void)
{
    bw_builder *b = calloc(1, sizeof *b);
    if (b)
        b->variables = b->definitions = b->objective = b->constraints = bw_model_text_buffer();
    return b;
}

void bw_builder_free(bw_builder *b)
{
    if (!b)
        return;
    for (size_t i = 0; i < b->terms.count; i++)
        free(b->terms.at[i].text);
    void *arrays[] = {b->terms.at,          b->variables.text.at,   b->definitions.text.at,
                      b->objective.text.at, b->constraints.text.at, b};
    for (size_t i = 0; i < BW_COUNT(arrays); i++)
        free(arrays[i]);
}

static bool is_working(const bw_builder *b) { return b && !b->error.code; }

/* `made` lacks its text, which is the buffer. */
static bw_expr add_term(bw_builder *b, bw_text_buffer *buffer, term made)
{
    enum { OVERHEAD = 2 * sizeof(term) };
    if (!made.is_formula && !buffer->has_failed && buffer->text.count > LONGEST_COPY + 2) {
        bw_text_buffer_print(&b->definitions, "\"#%zu\" = %.*s;\n", b->terms.count + 1,
                             (int)buffer->text.count, buffer->text.at);
        buffer->text.count = 0;
        bw_text_buffer_print(buffer, "\"#%zu\"", b->terms.count + 1);
        made.is_whole = true;
    }
    b->bytes += buffer->text.capacity + OVERHEAD;
    if (!(made.text = bw_text_buffer_finish_model(buffer, SOURCE_NAME, &b->error)))
        return 0;
    if (b->bytes <= BW_MAX_BUILDER_BYTES && BW_PUSH(b->terms, made))
        return b->terms.count;
    free(made.text);
    return b->bytes <= BW_MAX_BUILDER_BYTES
               ? bw_fail_memory(&b->error)
               : bw_fail(&b->error, BW_BAD_INPUT, "the terms of a builder may take at most %d MB",
                         BW_MAX_BUILDER_BYTES >> 20);
}

static const term *find_term(bw_builder *b, bw_expr id, bool is_formula, const char *user)
{
    if (!id || id > b->terms.count)
        bw_fail(&b->error, BW_BAD_INPUT, "%s: %zu is no term of this builder", user, id);
    else if (b->terms.at[id - 1].is_formula != is_formula)
        bw_fail(&b->error, BW_BAD_INPUT, "%s needs %s, not %.200s", user,
                is_formula ? "a formula" : "an expression",
                strchr(b->terms.at[id - 1].text, MARK) ? "a formula" : b->terms.at[id - 1].text);
    return is_working(b) ? &b->terms.at[id - 1] : NULL;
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

static bw_expr add_variable(bw_builder *b, const char *name, const char *opening,
                            const double *values, size_t count, char closing)
{
    if (!is_working(b) || !check_name(b, name))
        return 0;
    bw_text_buffer_print(&b->variables, "\"%s\" %s", name, opening);
    for (size_t i = 0; i < count; i++) {
        if (isnan(values[i]))
            return bw_fail(&b->error, BW_BAD_INPUT, "the domain of %.200s has a NaN", name);
        bw_text_buffer_print(&b->variables, "%s", i ? ", " : "");
        bw_text_buffer_number(&b->variables, values[i]);
    }
    bw_text_buffer_print(&b->variables, "%c;\n", closing);
    bw_text_buffer buffer = bw_model_text_buffer();
    bw_text_buffer_print(&buffer, "\"%s\"", name);
    return add_term(b, &buffer, (term){.is_whole = true});
}

bw_expr bw_build_real(bw_builder *b, const char *name, double lo, double hi)
{
    return add_variable(b, name, "in [", (const double[]){lo, hi}, 2, ']');
}

bw_expr bw_build_integer(bw_builder *b, const char *name, double lo, double hi)
{
    return add_variable(b, name, "integer in [", (const double[]){lo, hi}, 2, ']');
}

bw_expr bw_build_one_of(bw_builder *b, const char *name, const double *values, size_t count)
{
    return add_variable(b, name, "in {", values, count, '}');
}

bw_expr bw_build_number(bw_builder *b, double value)
{
    if (!is_working(b))
        return 0;
    if (!isfinite(value))
        return bw_fail(&b->error, BW_BAD_INPUT, "a number in an expression must be finite");
    bw_text_buffer buffer = bw_model_text_buffer();
    bw_text_buffer_number(&buffer, value);
    return add_term(b, &buffer, (term){.is_whole = !signbit(value)});
}

typedef struct {
    const char *name;
    size_t fewest, most;
    bool takes_formulas, is_formula;
} operator_form;

/* Any other word is a function, which the reader checks. NULL for what is neither. */
static const operator_form *form_of(const char *operation)
{
    static const operator_form
        function = {NULL, 1, SIZE_MAX, false, false},
        forms[] = {{"+", 1, SIZE_MAX, false, false}, {"*", 2, SIZE_MAX, false, false},
                   {"-", 1, 2, false, false},        {"/", 2, 2, false, false},
                   {"^", 2, 2, false, false},        {"=", 2, 2, false, true},
                   {"!=", 2, 2, false, true},        {"<", 2, 2, false, true},
                   {"<=", 2, 2, false, true},        {">", 2, 2, false, true},
                   {">=", 2, 2, false, true},        {"and", 2, SIZE_MAX, true, true},
                   {"or", 2, SIZE_MAX, true, true},  {"=>", 2, 2, true, true},
                   {"not", 1, 1, true, true}};
    for (size_t i = 0; i < BW_COUNT(forms); i++)
        if (!strcmp(operation, forms[i].name))
            return &forms[i];
    const size_t length = strspn(operation, "abcdefghijklmnopqrstuvwxyz2");
    return length && !operation[length] && *operation != '2' ? &function : NULL;
}

bw_expr bw_build_apply(bw_builder *b, const char *operation, const bw_expr *operands, size_t count)
{
    if (!is_working(b))
        return 0;
    const operator_form *form = form_of(operation);
    if (!form || count < form->fewest || count > form->most)
        return bw_fail(&b->error, BW_BAD_INPUT, "there is no operation '%.60s' of %zu operands",
                       operation, count);
    for (size_t i = 0; i < count; i++)
        if (!find_term(b, operands[i], form->takes_formulas, operation))
            return 0;
    bw_text_buffer buffer = bw_model_text_buffer();
    const char *junction = form->takes_formulas && form->most == SIZE_MAX ? form->name : NULL;
    if (!form->name || count == 1)
        bw_text_buffer_print(&buffer, form->name ? "%s " : "%s(", operation);
    for (size_t i = 0; i < count; i++) {
        const term *operand = &b->terms.at[operands[i] - 1];
        const bool is_bare = !form->name || operand->is_whole ||
                             form->is_formula != form->takes_formulas ||
                             (junction && operand->junction == junction);
        if (i)
            bw_text_buffer_print(&buffer, "%s%s ", form->name ? " " : "",
                                 form->name ? operation : ",");
        if (i == 1 && !strcmp(operation, "element"))
            bw_text_buffer_print(&buffer, "(");
        if (operand->is_formula && strnlen(operand->text, LONGEST_COPY) == LONGEST_COPY)
            bw_text_buffer_print(&buffer, is_bare ? "%c%zu" : "(%c%zu)", MARK, operands[i]);
        else
            bw_text_buffer_print(&buffer, is_bare ? "%s" : "(%s)", operand->text);
    }
    if (!form->name)
        bw_text_buffer_print(&buffer, count > 1 && !strcmp(operation, "element") ? "))" : ")");
    return add_term(b, &buffer, (term){NULL, junction, form->is_formula, !form->name});
}

bw_expr bw_build_unary(bw_builder *b, const char *operation, bw_expr operand)
{
    return bw_build_apply(b, operation, &operand, 1);
}

bw_expr bw_build_binary(bw_builder *b, bw_expr left, const char *operation, bw_expr right)
{
    return bw_build_apply(b, operation, (const bw_expr[]){left, right}, 2);
}

/* With each mark replaced by its term. They nest as deep as the calls did, so nothing recurses. */
static void write_formula(const bw_builder *b, bw_text_buffer *buffer, const char *text)
{
    BW_ARRAY(const char *) unwritten = {0};
    while (text && !buffer->has_failed) {
        char *mark = strchrnul(text, MARK), *rest;
        bw_text_buffer_add(buffer, text, (size_t)(mark - text));
        if (*mark) {
            text = b->terms.at[strtoull(mark + 1, &rest, 10) - 1].text;
            buffer->has_failed |= !BW_PUSH(unwritten, rest);
        } else {
            text = unwritten.count ? unwritten.at[--unwritten.count] : NULL;
        }
    }
    free(unwritten.at);
}

void bw_build_constraint(bw_builder *b, const char *name, bw_expr formula, double cost)
{
    const term *found = is_working(b) ? find_term(b, formula, true, "a constraint") : NULL;
    if (!found || (name && !check_name(b, name)))
        return;
    if (!(cost >= 0 && cost < INFINITY)) {
        bw_fail(&b->error, BW_BAD_INPUT, "a cost must be finite, and 0 or more");
        return;
    }
    if (cost > 0) {
        bw_text_buffer_print(&b->constraints, "soft(");
        bw_text_buffer_number(&b->constraints, cost);
        bw_text_buffer_print(&b->constraints, ") ");
    }
    if (name)
        bw_text_buffer_print(&b->constraints, "\"%s\": ", name);
    write_formula(b, &b->constraints, found->text);
    bw_text_buffer_print(&b->constraints, ";\n");
}

void bw_build_objective(bw_builder *b, bw_sense sense, bw_expr expression)
{
    if (!is_working(b))
        return;
    b->objective.text.count = 0;
    const term *found = sense ? find_term(b, expression, false, "an objective") : NULL;
    if (found)
        bw_text_buffer_print(&b->objective, "%s %s;\n",
                             sense == BW_MAXIMIZE ? "maximize" : "minimize", found->text);
}

static void add_part(bw_text_buffer *whole, const char *heading, const bw_text_buffer *part)
{
    bw_text_buffer_print(whole, "%s", heading);
    bw_text_buffer_add(whole, part->text.at, part->text.count);
    whole->has_failed |= part->has_failed;
    whole->is_too_long |= part->is_too_long;
}

bw_model *bw_build_model(const bw_builder *b, bw_error *error)
{
    if (b && b->error.code) {
        bw_fail(error, b->error.code, "%s", b->error.message);
        return NULL;
    }
    bw_text_buffer whole = bw_model_text_buffer();
    whole.has_failed = !b;
    if (b) {
        add_part(&whole, "variables\n", &b->variables);
        add_part(&whole, "", &b->definitions);
        add_part(&whole, "", &b->objective);
        add_part(&whole, "constraints\n", &b->constraints);
        bw_text_buffer_print(&whole, "end\n");
    }
    char *text = bw_text_buffer_finish_model(&whole, SOURCE_NAME, error);
    bw_model *model = text ? bw_model_parse(SOURCE_NAME, text, strlen(text), error) : NULL;
    free(text);
    return model;
}
