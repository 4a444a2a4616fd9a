/* Reading models. One of any format but Minibex is then printed, so that run files know one
 * language. */
#include "api/model/load.h"

#include <fcntl.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>
#include <sys/stat.h>
#include <unistd.h>

#include "core/base/array.h"
#include "core/base/error.h"
#include "core/base/rounding.h"
#include "io/dialect/dialect.h"
#include "io/minibex/minibex.h"
#include "io/nl/nl.h"
#include "io/outfile.h"
#include "io/printer/printer.h"
#include "io/run/frame.h"
#include "io/smtlib/smtlib.h"
#include "io/text.h"

/* `is_file` if the bytes came from the file `name`, so that others may lie beside it. */
typedef bool reader(bw_model *model, const char *bytes, size_t size, bool is_file, bw_error *error);

static bool read_minibex(bw_model *model, const char *bytes, size_t size, bool is_file,
                         bw_error *error)
{
    model->source = bw_text_decode(bytes, size);
    return model->source ? bw_minibex_read_with_files(model, is_file, error)
                         : bw_fail_memory(error);
}

static bool read_saved(bw_model *model, const char *bytes, size_t size, bool is_file,
                       bw_error *error)
{
    (void)is_file;
    model->source = bw_text_decode(bytes, size);
    return model->source ? bw_minibex_read(model, error) : bw_fail_memory(error);
}

static bool read_realpaver(bw_model *model, const char *bytes, size_t size, bool is_file,
                           bw_error *error)
{
    (void)is_file;
    model->quotations = bw_text_decode(bytes, size);
    return model->quotations ? bw_realpaver_read(model, error) : bw_fail_memory(error);
}

static bool read_absolute(bw_model *model, const char *bytes, size_t size, bool is_file,
                          bw_error *error)
{
    (void)is_file;
    model->quotations = bw_text_decode(bytes, size);
    return model->quotations ? bw_absolute_read(model, error) : bw_fail_memory(error);
}

static const struct {
    const char *name, *extension;
    reader *read;
} formats[] = {{"minibex", ".mbx", read_minibex},     {"realpaver", ".rp", read_realpaver},
               {"absolute", ".abs", read_absolute},   {"nl", ".nl", bw_nl_read},
               {"nl-exact", ".nl", bw_nl_read_exact}, {"smtlib", ".smt2", bw_smtlib_read}};

static reader *choose_reader(const char *path, const char *format, bw_error *error)
{
    const char *extension = strrchr(path, '.');
    for (size_t i = 0; i < BW_COUNT(formats); i++)
        if (format ? !strcmp(format, formats[i].name) || !strcmp(format, formats[i].extension + 1)
                   : extension && !strcasecmp(extension, formats[i].extension))
            return formats[i].read;
    if (!format)
        return read_minibex;
    bw_fail(error, BW_BAD_INPUT,
            "unknown format '%s'; there are minibex, realpaver, absolute, nl, nl-exact and smtlib",
            format);
    return NULL;
}

static bw_model *parse(reader *read, const char *name, const char *bytes, size_t size, bool is_file,
                       bw_error *error)
{
    if (size > BW_MAX_TEXT_BYTES) {
        bw_fail_too_long(error, name);
        return NULL;
    }
    if (size >= strlen(BW_RUN_MAGIC) && !memcmp(bytes, BW_RUN_MAGIC, strlen(BW_RUN_MAGIC))) {
        bw_fail(error, BW_BAD_INPUT,
                "%.300s: this is a run file, not a model; go on with 'boxwood resume'", name);
        return NULL;
    }
    bw_rounding callers = bw_round_nearest();
    bw_model *model = bw_model_create(name);
    const bool ok = model ? read(model, bytes, size, is_file, error) &&
                                (model->source || bw_print_model(model, error))
                          : bw_fail_memory(error);
    bw_round_restore(callers);
    if (ok)
        return model;
    bw_model_destroy(model);
    return NULL;
}

bw_model *bw_model_parse(const char *name, const char *text, size_t size, bw_error *error)
{
    return parse(read_minibex, name, text, size, false, error);
}

bw_model *bw_model_parse_saved(const char *name, const char *text, size_t size, bw_error *error)
{
    return parse(read_saved, name, text, size, false, error);
}

bw_model *bw_model_parse_as(const char *name, const char *text, size_t size, const char *format,
                            bw_error *error)
{
    reader *read = choose_reader(name, format, error);
    return read ? parse(read, name, text, size, false, error) : NULL;
}

bw_model *bw_model_load_as(const char *path, const char *format, bw_error *error)
{
    reader *read = choose_reader(path, format, error);
    const bool is_file = strcmp(path, "-") != 0;
    size_t size;
    char *bytes = read ? bw_text_read(path, &size, error) : NULL;
    bw_model *model =
        bytes ? parse(read, is_file ? path : "<stdin>", bytes, size, is_file, error) : NULL;
    free(bytes);
    return model;
}

/* A pipe is not read, since that would take the start of its model away. */
bool bw_is_run_file(const char *path)
{
    struct stat status;
    char start[sizeof BW_RUN_MAGIC - 1];
    const int file = !strcmp(path, "-") || stat(path, &status) || !S_ISREG(status.st_mode)
                         ? -1
                         : open(path, O_RDONLY | O_CLOEXEC);
    const bool is_run = file >= 0 && !bw_read_all(file, start, sizeof start, 0) &&
                        !memcmp(start, BW_RUN_MAGIC, sizeof start);
    if (file >= 0)
        close(file);
    return is_run;
}

bw_model *bw_model_load(const char *path, bw_error *error)
{
    return bw_model_load_as(path, NULL, error);
}
