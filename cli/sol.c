#include "cli/sol.h"

#include <errno.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "cli/arguments.h"

enum { MIN_OPTIONS = 3, MAX_OPTIONS = 9, HAS_TOLERANCE = 3 };

typedef struct {
    long option_count, options[MAX_OPTIONS];
    double tolerance; /* follows the options if the second says so */
    long constraint_count;
} header;

static void read_options(header *h, char *line)
{
    char *at = strpbrk(line, "gb");
    const long count = at ? strtol(at + 1, &at, 10) : 0;
    if (count < MIN_OPTIONS || count > MAX_OPTIONS)
        return;
    h->option_count = count;
    for (long i = 0; i < count; i++)
        h->options[i] = strtol(at, &at, 10);
    h->tolerance = strtod(at, NULL);
}

static bool read_header(const char *path, header *h, bw_error *error)
{
    FILE *file = fopen(path, "rbe");
    if (!file)
        return refuse_file(error, "read", path);
    *h = (header){MIN_OPTIONS, {1, 1, 0}, 0, 0};
    char *line = NULL, *at;
    size_t size = 0;
    ssize_t length = getline(&line, &size, file);
    if (length > 0)
        read_options(h, line);
    while (length > 0 && (length = getline(&line, &size, file)) > 0)
        if (strtol(line, &at, 10) > 0) {
            h->constraint_count = strtol(at, NULL, 10);
            break;
        }
    const bool ok = length > 0 || feof(file) || refuse_file(error, "read", path);
    free(line);
    fclose(file);
    return ok;
}

bool write_sol(const char *path, const char *nl_path, const bw_model *model,
               const sol_answer *answer, bw_error *error)
{
    header h = {0};
    if (!read_header(nl_path, &h, error))
        return false;
    FILE *file = fopen(path, "we");
    if (!file)
        return refuse_file(error, "write", path);
    const bool has_tolerance = h.options[1] == HAS_TOLERANCE;
    fprintf(file, "%s\n\nOptions\n%ld\n", answer->message,
            h.option_count + (has_tolerance ? 2 : 0));
    for (long i = 0; i < h.option_count; i++)
        fprintf(file, "%ld\n", h.options[i]);
    const size_t variables = bw_model_variable_count(model), values = answer->point ? variables : 0;
    fprintf(file, "%ld\n0\n%zu\n%zu\n", h.constraint_count, variables, values); /* no duals */
    if (has_tolerance)
        fprintf(file, "%.17g\n", h.tolerance);
    for (size_t i = 0; i < values; i++)
        fprintf(file, "%.17g\n", answer->point[i]);
    fprintf(file, "objno 0 %d\n", answer->code);
    const bool has_failed = ferror(file);
    if (!fclose(file) && !has_failed)
        return true;
    refuse_file(error, "write", path);
    remove(path); /* half an answer could be taken for a whole one */
    return false;
}
