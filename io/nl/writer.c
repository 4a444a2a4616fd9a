/* The model as Minibex text. Names that start with # are the translation's own. */
#include <string.h>

#include "io/nl/number.h"
#include "io/nl/reader.h"

/* Or infinite. */
static bool is_whole(double x)
{
    return isinf(x) || (fabs(x) <= BW_LARGEST_INTEGER && x == floor(x));
}

/* These have at most 15 digits, so the shortest decimal that reads back is the exact one. */
static bool is_short(double x) { return fabs(x) < 1e7 && x * 256 == floor(x * 256); }

static bw_meant interpret(bw_nl_reader *r, double value)
{
    if (!r->decimals)
        bw_decimal_table_init(r->decimals = bw_nl_allocate(r, 0, sizeof *r->decimals));
    bw_numeral shortest;
    *bw_decimal_write(r->decimals, shortest.text, value) = '\0';
    return r->keeps_doubles ? (bw_meant){BW_MEANS_ITSELF, shortest} : bw_meant_by(value, shortest);
}

/* A decimal in Minibex is exact, so a double that means itself mostly goes by its bits, with the
 * decimal as a note. */
static void put_number(bw_nl_reader *r, double value)
{
    if (is_whole(value)) {
        bw_text_buffer_number(&r->text, value);
        return;
    }
    const bw_meant meant = interpret(r, value);
    if (meant.kind == BW_MEANS_FRACTION) {
        bw_text_buffer_print(&r->text, "(%s)", meant.numeral.text);
    } else if (meant.kind == BW_MEANS_DECIMAL || is_short(value)) {
        bw_text_buffer_print(&r->text, "%s", meant.numeral.text);
    } else {
        bw_text_buffer_number(&r->text, value);
        bw_text_buffer_print(&r->text, "/*%s*/", meant.numeral.text + (value < 0));
    }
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
    if (strlen(name) <= BW_MAX_VARIABLE_NAME && *name != '#' &&
        !(is_variable && is_reserved(name))) {
        bw_text_buffer_print(&r->text, "\"%s\"", name);
        return;
    }
    size_t length = strnlen(name, BW_MAX_VARIABLE_NAME - 10);
    while ((name[length] & 0xc0) == 0x80)
        length--;
    bw_text_buffer_print(&r->text, "\"%.*s~%u\"", (int)length, name, index);
}

static void put_variable(bw_nl_reader *r, uint32_t index)
{
    if (r->column_names.names.count)
        put_name(r, r->column_names.names.at[index], index, true);
    else
        bw_text_buffer_print(&r->text, "v%u", index);
}

static void open_term(bw_nl_reader *r, bw_nl_id id, int level, bool unfolds)
{
    const bw_nl_term *term = &r->terms.at[id];
    const bool is_bracketed = term->level < level;
    if (term->is_named && !unfolds) {
        bw_text_buffer_print(&r->text, "\"#%u\"", id);
        return;
    }
    bw_text_buffer_add(&r->text, "(", is_bracketed);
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
    while (r->frames.count && !r->text.has_failed) {
        bw_nl_frame *top = &r->frames.at[r->frames.count - 1];
        const char *gap = strchrnul(top->rest, '$');
        bw_text_buffer_add(&r->text, top->rest, (size_t)(gap - top->rest));
        if (*gap) {
            top->rest = gap + 2;
            open_term(r, r->terms.at[top->term].operands[top->next_operand++], gap[1] - '0', false);
        } else {
            bw_text_buffer_add(&r->text, ")", top->is_bracketed);
            r->frames.count--;
        }
    }
}

static void use(bw_nl_reader *r, bw_nl_id id, int times)
{
    bw_nl_term *term = &r->terms.at[id];
    term->uses = (uint8_t)(term->uses + times > 2 ? 2 : term->uses + times);
}

/* Names each expression below the first rows that is repeated, or too deep to write in place. */
static void choose_abbreviations(bw_nl_reader *r, size_t rows)
{
    bw_nl_term *terms = r->terms.at;
    for (size_t i = 0; i < rows; i++)
        use(r, r->rows[i].body, 1);
    for (size_t id = r->terms.count; id-- > 0;)
        for (size_t k = 0; terms[id].uses && k < BW_COUNT(terms->operands); k++)
            use(r, terms[id].operands[k], terms[id].comparisons ? terms[id].uses : 1);
    for (bw_nl_term *term = terms; term < terms + r->terms.count; term++)
        if (term->uses && term->pattern && !term->comparisons) {
            term->depth = (uint8_t)bw_nl_depth(r, term);
            term->is_named = term->uses > 1 || term->depth >= BW_MAX_NL_NESTING;
        }
}

static void put_abbreviations(bw_nl_reader *r)
{
    for (bw_nl_id id = 1; id < r->terms.count; id++)
        if (r->terms.at[id].is_named) {
            bw_text_buffer_print(&r->text, "  \"#%u\" = ", id);
            put_term(r, id, true);
            bw_text_buffer_print(&r->text, ";\n");
        }
}

/* cli/ampl.c reads the bounds back from these lines. */
static void put_variables(bw_nl_reader *r)
{
    bw_text_buffer_print(&r->text, "variables\n");
    for (uint32_t i = 0; i < r->variable_count; i++) {
        const bw_nl_variable *v = &r->variables[i];
        bw_text_buffer_print(&r->text, "  ");
        put_variable(r, i);
        bw_text_buffer_print(&r->text, "%s in [", v->is_integer ? " integer" : "");
        put_number(r, fmin(v->bounds.lo, v->bounds.hi));
        bw_text_buffer_print(&r->text, ", ");
        put_number(r, v->bounds.hi);
        bw_text_buffer_print(&r->text, "];\n");
    }
}

/* Whether the number that this bound stands for may be no double. */
static bool is_between_doubles(bw_nl_reader *r, double bound)
{
    return !is_whole(bound) && !is_short(bound) && interpret(r, bound).kind != BW_MEANS_ITSELF;
}

/* Whether the term may jump, or pass a pole, when this operand changes in its last place. */
static bool may_jump(const bw_nl_reader *r, const bw_nl_term *term, size_t operand)
{
    static const char *const signs[] = {"floor", "ceil", "chi", "atan2", "not", "!=", "< ", "> "};
    for (size_t i = 0; i < BW_COUNT(signs); i++)
        if (strstr(term->pattern, signs[i]))
            return true;
    const bool is_divisor =
        operand == 1 ? !strcmp(term->pattern, "$1/$2")
                     : !strcmp(term->pattern, "$3^$3") && r->terms.at[term->operands[1]].value < 0;
    /* A variable by itself has its pole at zero, and no rounded bound passes that. */
    return is_divisor && r->terms.at[term->operands[operand]].pattern;
}

/* Call once the uses are counted. */
static void mark_what_feeds_jumps(bw_nl_reader *r)
{
    bw_nl_term *terms = r->terms.at;
    for (size_t id = r->terms.count; id-- > 0;)
        for (size_t k = 0; terms[id].uses && k < BW_COUNT(terms->operands); k++)
            if (terms[id].operands[k] && (terms[id].feeds_jump || may_jump(r, &terms[id], k)))
                terms[terms[id].operands[k]].feeds_jump = true;
}

/* A declaration cannot have bounds that cross, and it rounds the others outward. That last place
 * can change the answer where there is a jump: floor(10*x) would reach 0 for x in [0.1, 1]. Other
 * variables are spared the constraints, which make solutions on a bound harder to prove. */
static bw_nl_bounds undeclared_bounds(bw_nl_reader *r, uint32_t index)
{
    const bw_nl_bounds bounds = r->variables[index].bounds;
    if (bounds.lo > bounds.hi)
        return bounds;
    const bool matters = r->terms.at[index + 1].feeds_jump && !r->variables[index].is_integer;
    return (bw_nl_bounds){matters && is_between_doubles(r, bounds.lo) ? bounds.lo : -INFINITY,
                          matters && is_between_doubles(r, bounds.hi) ? bounds.hi : INFINITY};
}

static void put_domain_constraints(bw_nl_reader *r)
{
    mark_what_feeds_jumps(r);
    for (uint32_t i = 0; i < r->variable_count; i++) {
        const bw_nl_id formula = bw_nl_confine(r, i + 1, undeclared_bounds(r, i));
        if (formula) {
            bw_text_buffer_print(&r->text, "  \"#bounds of v%u\": ", i);
            put_term(r, formula, false);
            bw_text_buffer_print(&r->text, ";\n");
        }
    }
}

static void put_constraints(bw_nl_reader *r, uint32_t count)
{
    bw_text_buffer_print(&r->text, "constraints\n");
    for (uint32_t i = 0; i < count; i++) {
        if (!r->rows[i].body)
            continue;
        bw_text_buffer_print(&r->text, "  ");
        if (r->row_names.names.count)
            put_name(r, r->row_names.names.at[i], i, false);
        else if (i < r->constraint_count)
            bw_text_buffer_print(&r->text, "C%u", i);
        else
            bw_text_buffer_print(&r->text, "L%u", i - r->constraint_count);
        bw_text_buffer_print(&r->text, ": ");
        put_term(r, r->rows[i].body, false);
        bw_text_buffer_print(&r->text, ";\n");
    }
    put_domain_constraints(r);
    bw_text_buffer_print(&r->text, "end\n");
}

void bw_nl_write(bw_nl_reader *r)
{
    const uint32_t count = r->constraint_count + r->logical_count;
    const bw_nl_row *objective = r->objective_count ? &r->rows[count] : NULL;
    put_variables(r);
    choose_abbreviations(r, count + (objective != NULL));
    put_abbreviations(r);
    if (objective) {
        bw_text_buffer_print(&r->text, "%s ", objective->maximizes ? "maximize" : "minimize");
        put_term(r, objective->body, false);
        bw_text_buffer_print(&r->text, ";\n");
    }
    put_constraints(r, count);
    if (!(r->model->source =
              bw_text_buffer_finish_model(&r->text, r->model->source_name, r->error)))
        longjmp(r->escape, 1);
}
