/* An .nl file is read into a graph of terms, written as Minibex, and read again as that. */
#include "io/nl/nl.h"

#include <stdlib.h>
#include <string.h>

#include "core/base/error.h"
#include "io/minibex/characters.h"
#include "io/minibex/minibex.h"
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

static bool translate(bw_nl_reader *r, const char *bytes, size_t size, bool is_file)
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
    bw_nl_write(r);
    return true;
}

/* A place in the translation must not pass for one in the file. */
static bool read_translation(bw_model *model, bw_error *error)
{
    bw_error inner;
    if (bw_minibex_read(model, SIZE_MAX, &inner))
        return true;
    if (inner.code != BW_BAD_INPUT)
        return bw_fail(error, inner.code, "%s", inner.message);
    const char *cause = strstr(inner.message + strnlen(model->source_name, 300), ": ");
    return bw_fail(error, BW_BAD_INPUT, "%.300s: in its translation to Minibex: %s",
                   model->source_name, cause ? cause + 2 : inner.message);
}

static bool read_file(bw_nl_reader r, const char *bytes, size_t size, bool is_file)
{
    r.text = bw_model_text_buffer();
    const bool ok = translate(&r, bytes, size, is_file);
    void *blocks[] = {
        r.decoded,        r.text.text.at,       r.variables,         r.defined,
        r.rows,           r.entries.at,         r.column_names.text, r.column_names.names.at,
        r.row_names.text, r.row_names.names.at, r.terms.at,          r.operations.at,
        r.operands.at,    r.frames.at,          r.decimals};
    for (size_t i = 0; i < BW_COUNT(blocks); i++)
        free(blocks[i]);
    if (r.plain)
        freelocale(r.plain);
    return ok && read_translation(r.model, r.error);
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
