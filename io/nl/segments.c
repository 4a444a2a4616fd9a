/* The segments after the header. Each starts with a letter, and they may come in any order. */
#include <string.h>

#include "io/nl/reader.h"

static bw_nl_row *read_row(bw_nl_reader *r, char letter)
{
    if (letter == 'C' || letter == 'J')
        return r->rows + bw_nl_index(r, r->constraint_count, "constraint");
    bw_nl_row *logical = r->rows + r->constraint_count;
    if (letter == 'L')
        return logical + bw_nl_index(r, r->logical_count, "logical constraint");
    return logical + r->logical_count + bw_nl_index(r, r->objective_count, "objective");
}

static void refuse_repeat(bw_nl_reader *r, bool is_repeated)
{
    if (is_repeated)
        bw_nl_refuse(r, "this segment comes a second time");
}

static void read_body(bw_nl_reader *r, char letter)
{
    bw_nl_row *row = read_row(r, letter);
    refuse_repeat(r, row->body);
    row->maximizes = letter == 'O' && bw_nl_index(r, 2, "sense of optimisation");
    bw_nl_end_record(r);
    const bw_nl_value value = bw_nl_read_expression(r);
    row->body = letter == 'L' ? bw_nl_as_truth(r, value).formula : bw_nl_as_number(r, value);
}

static void read_linear_part(bw_nl_reader *r, char letter)
{
    bw_nl_row *row = read_row(r, letter);
    refuse_repeat(r, row->has_linear);
    row->has_linear = true;
    const uint32_t count = bw_nl_count(r, "coefficients");
    uint32_t *due = &r->entries_due[letter == 'G'];
    *due -= count < *due ? count : *due;
    bw_nl_end_record(r);
    row->first_entry = (uint32_t)r->entries.count;
    row->linear = bw_nl_read_linear(r, count);
    row->entry_count = (uint32_t)r->entries.count - row->first_entry;
}

static void read_defined_variable(bw_nl_reader *r)
{
    const uint32_t index = bw_nl_index(r, r->variable_count + r->defined_count, "defined variable");
    if (index < r->variable_count)
        bw_nl_refuse(r, "v%u is a variable of the model, so it cannot be defined", index);
    refuse_repeat(r, r->defined[index - r->variable_count]);
    const uint32_t count = bw_nl_count(r, "coefficients");
    bw_nl_integer(r, 4); /* where it is used */
    bw_nl_end_record(r);
    const bw_nl_id linear = bw_nl_read_linear(r, count);
    const bw_nl_id rest = bw_nl_as_number(r, bw_nl_read_expression(r));
    r->defined[index - r->variable_count] = bw_nl_add(r, rest, linear);
}

/* `complement` is NULL for a variable. */
static bw_nl_bounds read_bounds(bw_nl_reader *r, uint32_t *complement)
{
    bw_nl_bounds bounds = {-INFINITY, INFINITY};
    const char kind = bw_nl_letter(r);
    if (kind < '0' || kind > (complement ? '5' : '4'))
        bw_nl_refuse(r, "expected a kind of bounds, from 0 to %d", complement ? 5 : 4);
    if (kind == '0' || kind == '2' || kind == '4')
        bounds.lo = bw_nl_real(r);
    if (kind == '0' || kind == '1')
        bounds.hi = bw_nl_real(r);
    if (kind == '4')
        bounds.hi = bounds.lo;
    if (complement && kind == '5') {
        bw_nl_integer(r, 4); /* which bounds of the variable are finite */
        if (!(*complement = bw_nl_index(r, r->variable_count + 1, "variable")))
            bw_nl_refuse(r, "a complementary variable is counted from 1");
    }
    if (bounds.lo == INFINITY || bounds.hi == -INFINITY)
        bw_nl_refuse(r, "no real number lies within these bounds");
    bw_nl_end_record(r);
    return bounds;
}

static void skip_values(bw_nl_reader *r, uint32_t count, bool has_index, bool is_real)
{
    bw_nl_end_record(r);
    for (uint32_t i = 0; i < count; i++) {
        if (has_index)
            bw_nl_integer(r, 4);
        if (is_real || !r->is_binary)
            bw_nl_real(r);
        else
            bw_nl_integer(r, 4);
        bw_nl_end_record(r);
    }
}

static void read_starting_values(bw_nl_reader *r)
{
    const uint32_t count = bw_nl_count(r, "values");
    bw_nl_end_record(r);
    for (uint32_t i = 0; i < count; i++) {
        bw_nl_variable *variable = &r->variables[bw_nl_index(r, r->variable_count, "variable")];
        variable->start = bw_nl_real(r);
        variable->has_start = isfinite(variable->start);
        bw_nl_end_record(r);
    }
}

/* Suffixes are hints to a solver, but for those that declare special ordered sets. */
static void read_suffix(bw_nl_reader *r)
{
    enum { IS_REAL = 4 };
    const uint32_t kind = bw_nl_index(r, 128, "kind of suffix"), count = bw_nl_count(r, "values");
    char name[64];
    bw_nl_word(r, name, sizeof name);
    if (!strcmp(name, "sosno") || !strcmp(name, "sos"))
        bw_nl_refuse(r, "special ordered sets (the suffix '%s') are not supported", name);
    skip_values(r, count, true, kind & IS_REAL);
}

static void refuse_function(bw_nl_reader *r)
{
    for (int i = 0; i < 3; i++)
        bw_nl_integer(r, 4);
    char name[64];
    bw_nl_word(r, name, sizeof name);
    bw_nl_refuse(r, "the imported function '%s' is not supported", name);
}

static void check_complete(bw_nl_reader *r, bool has_ranges, bool has_bounds)
{
    const uint32_t counts[] = {r->constraint_count, r->logical_count, r->objective_count};
    const bw_nl_row *row = r->rows;
    for (size_t kind = 0; kind < BW_COUNT(counts); kind++)
        for (uint32_t i = 0; i < counts[kind]; i++, row++)
            if (!row->body)
                bw_nl_refuse(r, "the file ends without the segment %c%u", "CLO"[kind], i);
    if (!has_bounds || (r->constraint_count && !has_ranges))
        bw_nl_refuse(r, "the file ends without the bounds of its %s",
                     has_bounds ? "constraints (r)" : "variables (b)");
    if (r->entries_due[0] || r->entries_due[1])
        bw_nl_refuse(r, "the file ends with fewer coefficients (%c) than its header counts",
                     r->entries_due[0] ? 'J' : 'G');
}

void bw_nl_read_segments(bw_nl_reader *r)
{
    bool has_ranges = false, has_bounds = false;
    while (bw_nl_has_record(r)) {
        const char letter = bw_nl_letter(r);
        switch (letter) {
        case 'C':
        case 'L':
        case 'O': read_body(r, letter); break;
        case 'J':
        case 'G': read_linear_part(r, letter); break;
        case 'V': read_defined_variable(r); break;
        case 'S': read_suffix(r); break;
        case 'F': refuse_function(r); break;
        case 'x': read_starting_values(r); break;
        case 'd': /* those of the dual */
            skip_values(r, bw_nl_count(r, "values"), true, true);
            break;
        case 'k': /* the lengths of the Jacobian's columns */
        case 'K': skip_values(r, bw_nl_count(r, "columns"), false, false); break;
        case 'r':
            refuse_repeat(r, has_ranges);
            has_ranges = true;
            bw_nl_end_record(r);
            for (uint32_t i = 0; i < r->constraint_count; i++)
                r->rows[i].bounds = read_bounds(r, &r->rows[i].complement);
            break;
        case 'b':
            refuse_repeat(r, has_bounds);
            has_bounds = true;
            bw_nl_end_record(r);
            for (uint32_t i = 0; i < r->variable_count; i++) {
                r->variables[i].place = r->place;
                r->variables[i].bounds = r->variables[i].declared = read_bounds(r, NULL);
            }
            break;
        default:
            bw_nl_refuse(r, "no segment starts with '%c'",
                         letter > ' ' && letter <= '~' ? letter : '?');
        }
    }
    check_complete(r, has_ranges, has_bounds);
}
