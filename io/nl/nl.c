#include "io/nl/nl.h"

#include <stdlib.h>
#include <string.h>

#include <mpfr.h>

#include "io/minibex/characters.h"
#include "io/nl/reader.h"
#include "io/text.h"

/* Turns each row into one term: a formula, or the objective. */
static void assemble_rows(bw_nl_reader *r)
{
    for (uint32_t i = 0; i < r->constraint_count; i++) {
        bw_nl_row *row = &r->rows[i];
        const bw_nl_id body = bw_nl_add(r, row->body, row->linear);
        row->body = row->complement ? bw_nl_complement(r, body, row->complement - 1)
                                    : bw_nl_confine(r, body, row->bounds);
    }
    bw_nl_row *objective = &r->rows[r->constraint_count + r->logical_count];
    if (r->objective_count)
        objective->body = bw_nl_add(r, objective->body, objective->linear);
    if (r->objective_count > 1)
        bw_nl_warn(r, "there are %u objectives; only the first is used", r->objective_count);
}

/* Each blank and each minus sign becomes its plain form, so that columns stay as they were. */
static void make_plain(char *text)
{
    char *out = text;
    for (const char *at = text, *start = at; *at; start = at) {
        const uint32_t c = bw_text_next(&at);
        if (c >= 0x80 && (bw_is_space(c) || bw_sign_kind(c) == '-'))
            *out++ = bw_is_space(c) ? ' ' : '-';
        else
            while (start < at)
                *out++ = *start++;
    }
    *out = '\0';
}

static bool try_to_read(bw_nl_reader *r, const char *bytes, size_t size, bool is_file)
{
    if (setjmp(r->escape))
        return false;
    const bool is_binary = size && *bytes == 'b';
    r->plain = newlocale(LC_ALL_MASK, "C", (locale_t)0);
    if (!r->plain || (!is_binary && !(r->decoded = bw_text_decode(bytes, size))))
        bw_nl_refuse_memory(r);
    if (!is_binary)
        make_plain(r->decoded);
    r->start = r->at = is_binary ? bytes : r->decoded;
    r->end = r->start + (is_binary ? size : strlen(r->start));
    bw_nl_read_header(r);
    if (r->is_binary && !is_binary)
        bw_nl_refuse(r, "this binary file was saved as text, which changes its numbers");
    bw_nl_read_segments(r);
    if (is_file)
        bw_nl_read_names(r);
    bw_nl_bound_integers(r);
    assemble_rows(r);
    bw_nl_fill_model(r);
    return true;
}

static bool read_file(bw_nl_reader r, const char *bytes, size_t size, bool is_file)
{
    const bool ok = try_to_read(&r, bytes, size, is_file);
    void *blocks[] = {r.decoded,
                      r.variables,
                      r.defined,
                      r.rows,
                      r.entries.at,
                      r.column_names.text,
                      r.column_names.names.at,
                      r.row_names.text,
                      r.row_names.names.at,
                      r.terms.at,
                      r.operations.at,
                      r.operands.at,
                      r.frames.at};
    for (size_t i = 0; i < BW_COUNT(blocks); i++)
        free(blocks[i]);
    if (r.plain)
        freelocale(r.plain);
    bw_formulas_free(&r.formulas);
    mpfr_free_cache2(MPFR_FREE_LOCAL_CACHE);
    return ok;
}

bool bw_nl_read(bw_model *model, const char *bytes, size_t size, bool is_file, bw_error *error)
{
    return read_file((bw_nl_reader){.model = model, .error = error}, bytes, size, is_file);
}

bool bw_nl_read_exact(bw_model *model, const char *bytes, size_t size, bool is_file,
                      bw_error *error)
{
    return read_file((bw_nl_reader){.model = model, .error = error, .keeps_doubles = true}, bytes,
                     size, is_file);
}
