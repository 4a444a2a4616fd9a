/* The model as Minibex text. Names that start with # are the translation's own. */
#include <inttypes.h>
#include <stdarg.h>
#include <stdio.h>
#include <string.h>

#include "io/nl/reader.h"
#include "io/text.h"

enum { MAX_NAME = 200, MAX_PIECE = 2 * MAX_NAME };

static void put_bytes(bw_nl_reader *r, const char *bytes, size_t size)
{
    if (r->text.count + size > BW_MAX_TEXT_BYTES)
        bw_nl_refuse(r, "the model is over %d MB long in Minibex", BW_MAX_TEXT_BYTES >> 20);
    if (!BW_RESERVE(r->text, size + 1))
        bw_nl_refuse_memory(r);
    memcpy(r->text.at + r->text.count, bytes, size);
    r->text.at[r->text.count += size] = '\0';
}

__attribute__((format(printf, 2, 3))) static void put(bw_nl_reader *r, const char *format, ...)
{
    char piece[MAX_PIECE];
    va_list values;
    va_start(values, format);
    vsnprintf(piece, sizeof piece, format, values);
    va_end(values);
    put_bytes(r, piece, strlen(piece));
}

/* A decimal in Minibex is exact, so most doubles go by their bits, with the decimal as a note. */
static void put_number(bw_nl_reader *r, double value)
{
    const double size = fabs(value);
    put(r, "%s", value < 0 ? "-" : "");
    if (isinf(size)) {
        put(r, "oo");
        return;
    }
    if (size <= BW_LARGEST_INTEGER && size == floor(size)) {
        put(r, "%" PRIu64, (uint64_t)size);
        return;
    }
    if (!r->decimals)
        bw_decimal_table_init(r->decimals = bw_nl_allocate(r, 0, sizeof *r->decimals));
    char decimal[BW_DECIMAL_BYTES];
    *bw_decimal_write(r->decimals, decimal, size) = '\0';
    uint64_t bits;
    memcpy(&bits, &size, sizeof bits);
    /* These have at most 15 digits, so the shortest decimal that reads back is the exact one. */
    if (size < 1e7 && size * 256 == floor(size * 256))
        put(r, "%s", decimal);
    else
        put(r, "#%016" PRIx64 "/*%s*/", bits, decimal);
}

/* A variable of such a name would hide the word from the translation. */
static bool is_reserved(const char *name)
{
    static const char *const words[] = {"abs",   "acos",  "acosh", "asin", "asinh", "atan",
                                        "atan2", "atanh", "ceil",  "chi",  "cos",   "cosh",
                                        "exp",   "floor", "ln",    "max",  "min",   "not",
                                        "oo",    "sin",   "sinh",  "sqrt", "tan",   "tanh"};
    for (size_t i = 0; i < BW_COUNT(words); i++)
        if (!strcmp(name, words[i]))
            return true;
    return false;
}

/* A name that cannot stand as it is gets its index as a mark. */
static void put_name(bw_nl_reader *r, const char *name, uint32_t index, bool is_variable)
{
    if (strlen(name) <= MAX_NAME && *name != '#' && !(is_variable && is_reserved(name))) {
        put(r, "\"%s\"", name);
        return;
    }
    size_t length = strnlen(name, MAX_NAME - 10);
    while ((name[length] & 0xc0) == 0x80)
        length--;
    put(r, "\"%.*s~%u\"", (int)length, name, index);
}

static void put_variable(bw_nl_reader *r, uint32_t index)
{
    if (r->column_names.names.count)
        put_name(r, r->column_names.names.at[index], index, true);
    else
        put(r, "v%u", index);
}

static void open_term(bw_nl_reader *r, bw_nl_id id, int level, bool unfolds)
{
    const bw_nl_term *term = &r->terms.at[id];
    const bool is_bracketed = term->level < level;
    if (term->is_named && !unfolds) {
        put(r, "\"#%u\"", id);
        return;
    }
    put_bytes(r, "(", is_bracketed);
    if (id <= r->variable_count)
        put_variable(r, id - 1);
    else if (!term->pattern)
        put_number(r, term->value);
    if (!BW_PUSH(r->frames, (bw_nl_frame){id, term->pattern ? term->pattern : "", 0, is_bracketed}))
        bw_nl_refuse_memory(r);
}

static void put_term(bw_nl_reader *r, bw_nl_id id, bool unfolds)
{
    open_term(r, id, BW_NL_SUM, unfolds);
    while (r->frames.count) {
        bw_nl_frame *top = &r->frames.at[r->frames.count - 1];
        const char *gap = strchrnul(top->rest, '$');
        put_bytes(r, top->rest, (size_t)(gap - top->rest));
        if (*gap) {
            top->rest = gap + 2;
            open_term(r, r->terms.at[top->term].operands[top->next_operand++], gap[1] - '0', false);
        } else {
            put_bytes(r, ")", top->is_bracketed);
            r->frames.count--;
        }
    }
}

static void use(bw_nl_reader *r, bw_nl_id id, int times)
{
    bw_nl_term *term = &r->terms.at[id];
    term->uses = (uint8_t)(term->uses + times > 2 ? 2 : term->uses + times);
}

/* Names each expression below these rows that is repeated, or too deep to write in place. Returns
 * whether there is any. */
static bool choose_abbreviations(bw_nl_reader *r, const bw_nl_row *rows, size_t count)
{
    bw_nl_term *terms = r->terms.at;
    for (size_t id = 0; id < r->terms.count; id++)
        terms[id].uses = terms[id].is_named = false;
    for (size_t i = 0; i < count; i++)
        use(r, rows[i].body, 1);
    for (size_t id = r->terms.count; id-- > 0;)
        for (size_t k = 0; terms[id].uses && k < BW_COUNT(terms->operands); k++)
            use(r, terms[id].operands[k], terms[id].comparisons ? terms[id].uses : 1);
    bool has_any = false;
    for (bw_nl_term *term = terms; term < terms + r->terms.count; term++)
        if (term->uses && term->pattern && !term->comparisons) {
            term->depth = (uint8_t)bw_nl_depth(r, term);
            term->is_named = term->uses > 1 || term->depth >= BW_NL_MAX_DEPTH;
            has_any |= term->is_named;
        }
    return has_any;
}

static void put_abbreviations(bw_nl_reader *r)
{
    for (bw_nl_id id = 1; id < r->terms.count; id++)
        if (r->terms.at[id].is_named) {
            put(r, "  \"#%u\" = ", id);
            put_term(r, id, true);
            put(r, ";\n");
        }
}

static void put_objective_call(bw_nl_reader *r)
{
    put(r, "\"#objective\"(");
    for (uint32_t v = 0; v < r->variable_count; v++) {
        put_bytes(r, ", ", v ? 2 : 0);
        put_variable(r, v);
    }
    put(r, ")");
}

static void put_variables(bw_nl_reader *r)
{
    put(r, "variables\n");
    for (uint32_t i = 0; i < r->variable_count; i++) {
        const bw_nl_variable *v = &r->variables[i];
        put(r, "  ");
        put_variable(r, i);
        put(r, "%s in [", v->is_integer ? " integer" : "");
        put_number(r, fmin(v->bounds.lo, v->bounds.hi));
        put(r, ", ");
        put_number(r, v->bounds.hi);
        put(r, "];\n");
    }
}

/* A declaration cannot have bounds that cross. */
static void put_domain_constraints(bw_nl_reader *r)
{
    for (uint32_t i = 0; i < r->variable_count; i++) {
        const bw_nl_variable *v = &r->variables[i];
        if (v->bounds.lo > v->bounds.hi) {
            put(r, "  \"#bounds of v%u\": ", i);
            put_term(r, bw_nl_confine(r, i + 1, v->bounds), false);
            put(r, ";\n");
        }
    }
}

static void put_constraints(bw_nl_reader *r, uint32_t count)
{
    put(r, "constraints\n");
    choose_abbreviations(r, r->rows, count);
    put_abbreviations(r);
    for (uint32_t i = 0; i < count; i++) {
        if (!r->rows[i].body)
            continue;
        put(r, "  ");
        if (r->row_names.names.count)
            put_name(r, r->row_names.names.at[i], i, false);
        else if (i < r->constraint_count)
            put(r, "C%u", i);
        else
            put(r, "L%u", i - r->constraint_count);
        put(r, ": ");
        put_term(r, r->rows[i].body, false);
        put(r, ";\n");
    }
    put_domain_constraints(r);
    put(r, "end\n");
}

void bw_nl_write(bw_nl_reader *r)
{
    const uint32_t count = r->constraint_count + r->logical_count;
    const bw_nl_row *objective = r->objective_count ? &r->rows[count] : NULL;
    /* Before the constraints, only a function can hold abbreviations. */
    const bool needs_function = objective && choose_abbreviations(r, objective, 1);
    if (needs_function) {
        put(r, "function ");
        put_objective_call(r);
        put(r, "\n");
        put_abbreviations(r);
        put(r, "  return ");
        put_term(r, objective->body, false);
        put(r, ";\nend\n");
    }
    put_variables(r);
    if (objective) {
        put(r, "%s ", objective->maximizes ? "maximize" : "minimize");
        if (needs_function)
            put_objective_call(r);
        else
            put_term(r, objective->body, false);
        put(r, ";\n");
    }
    put_constraints(r, count);
}
