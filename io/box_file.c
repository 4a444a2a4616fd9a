#include "io/box_file.h"

#include <errno.h>
#include <inttypes.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>
#include <unistd.h>

#include "core/base/error.h"
#include "io/decimal.h"
#include "io/spool.h"
#include "io/text_buffer.h"

struct bw_box_file {
    bw_outfile out;
    bool is_npy;
    size_t columns;
    bw_decimal_table decimals;
};

enum { NPY_HEADER_BYTES = 128 };

static bool has_extension(const char *path, const char *extension)
{
    const char *dot = strrchr(path, '.');
    return dot && !strcasecmp(dot, extension);
}

/* No name holds a double quote or a control character. A spreadsheet would run a cell that starts
 * like a formula, and may cut a line at a semicolon too; an apostrophe makes such a piece text. */
static void add_heading(bw_text_buffer *buffer, const char *name, const char *side)
{
    const char *quote = strpbrk(name, ",; ") ? "\"" : "";
    bw_text_buffer_print(buffer, ",%s", quote);
    for (const char *at = name; *at; at++) {
        const bool starts_cell = at == name || at[-1] == ';';
        bw_text_buffer_add(
            buffer, "'", starts_cell && strchr("=+-@", at[strspn(at, " ")]) && at[strspn(at, " ")]);
        bw_text_buffer_add(buffer, at, 1);
    }
    bw_text_buffer_print(buffer, "_%s%s", side, quote);
}

static bool write_csv_header(bw_box_file *file, const bw_model *model, bw_error *error)
{
    bw_text_buffer buffer = {0};
    bw_text_buffer_print(&buffer, "kind");
    for (size_t i = 0; i < 2 * model->variables.count; i++)
        add_heading(&buffer, model->variables.at[i / 2].name, i % 2 ? "hi" : "lo");
    const bool has_clusters = file->columns > 1 + 2 * model->variables.count;
    bw_text_buffer_print(&buffer, "%s\n", has_clusters ? ",cluster" : "");
    char *text = bw_text_buffer_finish(&buffer);
    const bool ok =
        text ? bw_outfile_write(&file->out, text, strlen(text), error) : bw_fail_memory(error);
    free(text);
    return ok;
}

static bool write_csv_rows(bw_box_file *file, const double *rows, size_t count, bw_error *error)
{
    char *text = malloc(count * file->columns * 25 + BW_DECIMAL_BYTES), *out = text;
    if (!text)
        return bw_fail_memory(error);
    for (; count--; rows += file->columns) {
        out = stpcpy(out, bw_kind_name((bw_kind)rows[0]));
        for (size_t i = 1; i < file->columns; i++) {
            *out++ = ',';
            out = bw_decimal_write(&file->decimals, out, rows[i]);
        }
        *out++ = '\n';
    }
    bool ok = bw_outfile_write(&file->out, text, (size_t)(out - text), error);
    free(text);
    return ok;
}

/* Until this is written the file starts with zeros, so NumPy refuses an unfinished one. */
static bool write_npy_header(bw_box_file *file, bw_error *error)
{
    enum { PREFIX = 10 };
    char header[NPY_HEADER_BYTES + 1] = {
        (char)0x93, 'N', 'U', 'M', 'P', 'Y', 1, 0, NPY_HEADER_BYTES - PREFIX, 0};
    const uint64_t rows =
        (file->out.position - NPY_HEADER_BYTES) / (file->columns * sizeof(double));
    char description[NPY_HEADER_BYTES];
    snprintf(description, sizeof description,
             "{'descr': '%cf8', 'fortran_order': False, 'shape': (%" PRIu64 ", %zu), }",
             __BYTE_ORDER__ == __ORDER_BIG_ENDIAN__ ? '>' : '<', rows, file->columns);
    snprintf(header + PREFIX, sizeof header - PREFIX, "%-117.117s\n", description);
    return bw_outfile_write_at(&file->out, header, NPY_HEADER_BYTES, 0, error);
}

static bool start(bw_box_file *file, const bw_model *model, bw_error *error)
{
    if (!file->is_npy)
        return write_csv_header(file, model, error);
    if (lseek(file->out.descriptor, 0, SEEK_CUR) < 0 && errno == ESPIPE)
        return bw_fail(error, BW_BAD_INPUT,
                       "%s: NPY cannot go to a pipe, since its header is written last; use CSV",
                       file->out.name);
    return bw_outfile_write(&file->out, (const char[NPY_HEADER_BYTES]){0}, NPY_HEADER_BYTES, error);
}

static bw_box_file *create(bool is_npy, const bw_model *model, bw_error *error)
{
    bw_box_file *file = calloc(1, sizeof *file);
    if (!file) {
        bw_fail_memory(error);
        return NULL;
    }
    file->is_npy = is_npy;
    file->columns = 1 + 2 * model->variables.count;
    if (!is_npy)
        bw_decimal_table_init(&file->decimals);
    return file;
}

bw_box_file *bw_box_file_open(const char *path, const bw_model *model, bool has_clusters,
                              bw_error *error)
{
    if (!has_extension(path, ".npy") && !has_extension(path, ".csv") && !bw_is_stream(path)) {
        bw_fail(error, BW_BAD_INPUT, "%s: a file of boxes must end in .csv or .npy", path);
        return NULL;
    }
    bw_box_file *file = create(has_extension(path, ".npy"), model, error);
    if (file)
        file->columns += has_clusters;
    if (file && bw_outfile_open(&file->out, path, error) && start(file, model, error))
        return file;
    bw_box_file_free(file);
    return NULL;
}

bw_box_file *bw_box_file_spool(bool is_npy, const bw_model *model, bw_error *error)
{
    bw_box_file *file = create(is_npy, model, error);
    if (file && bw_spool_open(&file->out, error))
        return file;
    bw_box_file_free(file);
    return NULL;
}

bw_outfile *bw_box_file_out(bw_box_file *file) { return &file->out; }
bool bw_box_file_is_npy(const bw_box_file *file) { return file->is_npy; }

bool bw_box_file_write(bw_box_file *file, const double *rows, size_t count, bw_error *error)
{
    if (!file->is_npy)
        return write_csv_rows(file, rows, count, error);
    return bw_outfile_write(&file->out, rows, count * file->columns * sizeof *rows, error);
}

bool bw_box_file_commit(bw_box_file *file, bw_error *error)
{
    return (!file->is_npy || write_npy_header(file, error)) && bw_outfile_commit(&file->out, error);
}

void bw_box_file_free(bw_box_file *file)
{
    if (file)
        bw_outfile_free(&file->out);
    free(file);
}
