/* The ten lines of counts, which are text in a binary file too. */
#include "io/nl/reader.h"

enum { MAX_FIELDS = 6 };

typedef struct {
    uint32_t at[MAX_FIELDS];
} counts;

/* Older writers leave out the later fields. */
static counts read_counts(bw_nl_reader *r, size_t required, const char *what)
{
    counts line = {{0}};
    for (size_t i = 0; i < required || bw_nl_has_field(r); i++) {
        const uint32_t count = bw_nl_index(r, INT32_MAX, what);
        if (i < MAX_FIELDS)
            line.at[i] = count;
    }
    return line;
}

static counts read_line(bw_nl_reader *r, size_t required)
{
    bw_nl_end_record(r);
    return read_counts(r, required, "room for a count of");
}

/* Each item takes a byte or more, so a false count cannot make a large allocation. */
static uint32_t checked(bw_nl_reader *r, uint64_t count, const char *what)
{
    if (count > (uint64_t)(r->end - r->at))
        bw_nl_refuse(r, "the rest of the file cannot hold %zu %s", (size_t)count, what);
    if (count > BW_MAX_ENTRIES)
        bw_nl_refuse(r, "a model may have at most %d %s", BW_MAX_ENTRIES, what);
    return (uint32_t)count;
}

static void mark_integers(bw_nl_reader *r, uint32_t first, uint32_t past, uint32_t count)
{
    if (first > past || past > r->variable_count || count > past - first)
        bw_nl_refuse(r, "the counts of nonlinear and integer variables do not fit together");
    for (uint32_t v = past - count; v < past; v++)
        r->variables[v].is_integer = true;
}

/* Variables come in four groups, each with its integers last: nonlinear in both constraints and
 * objectives, in constraints only, in objectives only, and linear. The header's count for the
 * objectives is where the third group ends, if that has members. */
static void find_integers(bw_nl_reader *r, counts nonlinear, counts discrete)
{
    const uint32_t both = nonlinear.at[2], constraints = nonlinear.at[0];
    const uint32_t all = nonlinear.at[1] > constraints ? nonlinear.at[1] : constraints;
    mark_integers(r, 0, both, discrete.at[2]);
    mark_integers(r, both, constraints, discrete.at[3]);
    mark_integers(r, constraints, all, discrete.at[4]);
    mark_integers(r, all, r->variable_count, discrete.at[0] + discrete.at[1]);
}

static void read_sizes(bw_nl_reader *r)
{
    const counts sizes = read_line(r, 3);
    r->variable_count = checked(r, sizes.at[0], "variables");
    r->constraint_count = checked(r, sizes.at[1], "constraints");
    r->objective_count = checked(r, sizes.at[2], "objectives");
    r->logical_count = checked(r, sizes.at[5], "logical constraints");
    if (!r->variable_count)
        bw_nl_refuse(r, "a model needs a variable");
    r->variables = bw_nl_allocate(r, r->variable_count, sizeof *r->variables);
    r->rows = bw_nl_allocate(r, r->constraint_count + r->logical_count + r->objective_count,
                             sizeof *r->rows);
    if (!BW_RESERVE(r->terms, r->variable_count + 1))
        bw_nl_refuse_memory(r);
    while (r->terms.count <= r->variable_count)
        r->terms.at[r->terms.count++] = (bw_nl_term){.op = BW_VARIABLE};
}

static void skip_line(bw_nl_reader *r)
{
    while (bw_nl_letter(r) != '\n')
        continue;
    r->place = (size_t)(r->at - r->start);
}

void bw_nl_read_header(bw_nl_reader *r)
{
    enum { LITTLE_ENDIAN_IEEE = 1, BIG_ENDIAN_IEEE };
    const int form = bw_nl_has_record(r) ? bw_nl_letter(r) : 0;
    if (form != 'g' && form != 'b')
        bw_nl_refuse(r, "an .nl file starts with 'g' (text) or 'b' (binary); "
                        "other forms are not supported");
    while (bw_nl_has_field(r)) /* options, which say nothing of the model */
        bw_nl_real(r);
    read_sizes(r);
    read_line(r, 2); /* nonlinear constraints and objectives */
    read_line(r, 2); /* network constraints, which are written as any other */
    const counts nonlinear = read_line(r, 3);
    const uint32_t arithmetic = read_line(r, 2).at[2];
    if (form == 'b' && arithmetic > BIG_ENDIAN_IEEE)
        bw_nl_refuse(r, "binary numbers other than IEEE doubles are not supported");
    find_integers(r, nonlinear, read_line(r, 2));
    const counts entries = read_line(r, 2);
    r->entries_due[0] = entries.at[0];
    r->entries_due[1] = entries.at[1];
    read_line(r, 2); /* lengths of names */
    const counts defined = read_line(r, 3);
    uint64_t total = 0;
    for (size_t i = 0; i < 5; i++)
        total += defined.at[i];
    r->defined_count = checked(r, total, "defined variables");
    r->defined = bw_nl_allocate(r, r->defined_count, sizeof *r->defined);
    skip_line(r);
    r->is_binary = form == 'b';
    r->is_big_endian = arithmetic == BIG_ENDIAN_IEEE;
}
