/* csv("file", column), and the data that a model's source carries.
 *
 * The numbers of each call are first put in a section: a line of '@' and the call, then a line for
 * each row. Sections follow the model in its source, which therefore reads the same when the files
 * have changed or gone. */
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>

#include "core/base/error.h"
#include "io/minibex/reader.h"
#include "io/table/table.h"

static char *unquoted_copy(bw_reader *r, const bw_token *quoted)
{
    const bw_token bare = bw_unquoted(r, quoted);
    return memcpy(bw_reader_allocate(r, bare.length + 1), r->text + bare.offset, bare.length);
}

static bool is_at_quotes(const bw_reader *r)
{
    return r->next->kind == BW_NAME && r->text[r->next->offset] == '"';
}

/* Whether 'decimal =' follows the comma at r->next. */
static bool is_at_mark(const bw_reader *r)
{
    return r->next->kind == ',' && bw_is_word(r, r->next + 1, "decimal") && r->next[2].kind == '=';
}

static void read_column(bw_reader *r, bw_table_call *call)
{
    const bw_token *at = r->next;
    if (is_at_quotes(r)) {
        call->header = bw_take(r);
        return;
    }
    if (at->kind == BW_NAME && at[1].kind != '(' && !bw_find_symbol(r, at))
        bw_refuse(r, at, "a header stands in double quotes, as in \"%.*s\"", BW_SPELL(r, at));
    call->column = bw_as_integer(r, at, bw_read_expression(r), "the number of a column");
    if (call->column < 1)
        bw_refuse(r, at, "columns are counted from 1");
}

static bw_table_call read_arguments(bw_reader *r)
{
    bw_expect(r, '(');
    if (!is_at_quotes(r))
        bw_refuse(r, r->next, "csv takes a file's name in double quotes, as in csv(\"a.csv\")");
    bw_table_call call = {.file = bw_take(r)};
    if (!is_at_mark(r) && bw_accept(r, ','))
        read_column(r, &call);
    if (is_at_mark(r)) {
        r->next += 3;
        call.mark = bw_is_word(r, r->next, "\".\"")   ? BW_POINT
                    : bw_is_word(r, r->next, "\",\"") ? BW_COMMA
                                                      : 0;
        if (!call.mark)
            bw_refuse_next(r, "\".\" or \",\"");
        bw_take(r);
    }
    bw_expect(r, ')');
    return call;
}

static bool is_same_call(const bw_table_call *a, const bw_table_call *b)
{
    return a->file->meaning == b->file->meaning && a->column == b->column && a->mark == b->mark &&
           (a->header && b->header ? a->header->meaning == b->header->meaning
                                   : a->header == b->header);
}

/* The first line of the call's section, between its line ends. */
static const char *heading_of(bw_reader *r, const bw_table_call *call)
{
    const size_t size = call->file->length + (call->header ? call->header->length : 0) + 64;
    bw_spend(r, size);
    char *heading = bw_reader_allocate(r, size),
         *end = mempcpy(stpcpy(heading, "\n" BW_SECTION), r->text + call->file->offset,
                        call->file->length);
    if (call->header)
        end = mempcpy(stpcpy(end, ", "), r->text + call->header->offset, call->header->length);
    if (call->column)
        end += snprintf(end, 16, ", %d", call->column);
    if (call->mark)
        end = stpcpy(end, call->mark == BW_POINT ? ", decimal = \".\"" : ", decimal = \",\"");
    stpcpy(end, ")\n");
    return heading;
}

/* From the model's folder. The model remembers it, so that no output takes its place. */
static const char *path_of(bw_reader *r, const bw_token *file)
{
    const char *name = unquoted_copy(r, file), *model = r->model->source_name,
               *slash = r->is_from_file && *name != '/' ? strrchr(model, '/') : NULL,
               *folder = slash ? model : "./";
    /* To bw_text_read, a bare "-" is standard input. */
    const size_t prefix = slash               ? (size_t)(slash + 1 - model)
                          : strcmp(name, "-") ? 0
                                              : 2,
                 size = prefix + strlen(name) + 1;
    bw_spend(r, size);
    char *path = bw_reader_allocate(r, size);
    stpcpy(mempcpy(path, folder, prefix), name);
    if (!bw_bytes_add(&r->model->data_files, path, size))
        bw_refuse_memory(r);
    return path;
}

_Noreturn static void refuse_file(bw_reader *r, const bw_token *file, const bw_error *cause)
{
    char what[300];
    snprintf(what, sizeof what, "%.*s", bw_text_cut(cause->message, sizeof what - 1),
             cause->message);
    r->error->code = cause->code;
    bw_text_point_at(r->error->message, sizeof r->error->message, r->model->source_name, r->text,
                     file->offset, what);
    longjmp(r->escape, 1);
}

/* A pipe or a device might never end, and could not be read again. */
static const char *read_file(bw_reader *r, const bw_token *file, const char *path)
{
    enum { BYTES_A_STEP = 4 };
    struct stat status;
    if (!stat(path, &status)) {
        if (!S_ISREG(status.st_mode))
            bw_refuse(r, file, "%.200s is not a regular file", path);
        if (status.st_size > BW_MAX_TEXT_BYTES)
            bw_refuse(r, file, "a file of data may be at most %d MB long", BW_MAX_TEXT_BYTES >> 20);
        bw_spend(r, (size_t)status.st_size / BYTES_A_STEP);
    }
    if (!BW_RESERVE(r->blocks, 1))
        bw_refuse_memory(r);
    bw_error cause;
    size_t size;
    char *bytes = bw_text_read(path, &size, &cause);
    if (!bytes)
        refuse_file(r, file, &cause);
    char *text = bw_text_decode(bytes, size);
    free(bytes);
    if (!text)
        bw_refuse_memory(r);
    return r->blocks.at[r->blocks.count++] = text;
}

/* Makes the call's section, and returns its rows. They last until the next section is made. */
static const char *rows_from_file(bw_reader *r, bw_table_call *call, const char *heading)
{
    enum { BYTES_A_STEP = 8 };
    if (!call->text)
        call->text = read_file(r, call->file, call->path);
    bw_spend(r, strlen(call->text) / BYTES_A_STEP);
    const bw_table_request request = {call->path, call->text,
                                      call->header ? unquoted_copy(r, call->header) : NULL,
                                      (size_t)call->column, call->mark};
    bw_text_buffer *sections = r->new_sections;
    bw_text_buffer_add(sections, heading, strlen(heading));
    const size_t start = sections->text.count;
    bool ignores_case;
    if (!bw_read_table(&request, sections, &ignores_case, r->error))
        longjmp(r->escape, 1);
    if (ignores_case)
        bw_warn(r, call->header, "the file has this header in other letter case");
    bw_text_buffer_add(sections, "", 1);
    if (sections->is_too_long)
        bw_refuse(r, call->file, "a model may be at most %d MB long, with its data",
                  BW_MAX_TEXT_BYTES >> 20);
    if (sections->has_failed)
        bw_refuse_memory(r);
    sections->text.count--;
    return sections->text.at + start;
}

static const char *rows_from_source(bw_reader *r, const bw_table_call *call, const char *heading)
{
    enum { BYTES_A_STEP = 64 };
    const char *found = r->sections ? strstr(r->sections, heading) : NULL;
    if (!found)
        bw_refuse(r, call->file, "a saved model carries its data, but this one lacks these");
    bw_spend(r, (size_t)(found - r->sections) / BYTES_A_STEP);
    return found + strlen(heading);
}

/* Moves past the numeral and the sign that must follow it. Returns BW_NO_NODE if they are wrong. */
static bw_node_id read_entry(bw_reader *r, const char **at, char ending)
{
    const char *digits = *at + (**at == '-');
    if (!bw_starts_number(digits) || *bw_past_number(digits) != ending)
        return BW_NO_NODE;
    mpq_t value;
    mpq_init(value);
    const bool fits = bw_decimal_value(digits, value);
    if (digits > *at)
        mpq_neg(value, value);
    const bw_node_id id = fits ? bw_graph_rational(r->graph, value) : BW_NO_NODE;
    mpq_clear(value);
    *at = bw_past_number(digits) + 1;
    return id;
}

static bw_value value_of_rows(bw_reader *r, const bw_token *file, const char *text)
{
    size_t rows = 0, columns = 1;
    for (const char *at = text; *at && *at != '\n'; at++)
        columns += *at == ',';
    for (const char *at = text; *at && *at != '\n' && *at != '@'; rows++) {
        at = strchrnul(at, '\n');
        at += *at != 0;
    }
    const bw_value v = bw_matrix(r, file, rows ? rows : 1, columns);
    for (size_t i = 0; i < bw_size(v); i++) {
        v.entries[i] = read_entry(r, &text, (i + 1) % columns ? ',' : '\n');
        if (v.entries[i] == BW_NO_NODE || r->graph->failed)
            bw_refuse(r, file, "the data that this model carries are damaged, in their row %zu",
                      i / columns + 1);
    }
    return v;
}

bw_value bw_read_csv(bw_reader *r, const bw_token *name)
{
    /* Added text reads a function's body again, and has no data to read it with. */
    if (r->added_name || r->frame)
        bw_refuse(r, name, "csv cannot stand in %s; name the data among the model's constants",
                  r->frame ? "a function" : "added text");
    bw_table_call call = read_arguments(r);
    r->has_read_data = true;
    bw_spend(r, r->tables.count);
    for (const bw_table_call *known = r->tables.at; known < BW_PAST(r->tables); known++) {
        if (is_same_call(known, &call))
            return known->value;
        if (known->file->meaning == call.file->meaning) {
            call.path = known->path;
            call.text = known->text;
        }
    }
    call.path = call.path ? call.path : path_of(r, call.file);
    const char *heading = heading_of(r, &call), *rows = r->new_sections && !r->sections
                                                            ? rows_from_file(r, &call, heading)
                                                            : rows_from_source(r, &call, heading);
    call.value = value_of_rows(r, call.file, rows);
    if (!BW_PUSH(r->tables, call))
        bw_refuse_memory(r);
    return call.value;
}
