/* Names from the .col and .row files, one a line. */
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>
#include <unistd.h>

#include "io/nl/reader.h"
#include "io/text.h"

static char *read_beside(bw_nl_reader *r, const char *extension)
{
    const char *name = r->model->source_name;
    size_t length = strlen(name), size = 0;
    if (length > 3 && !strcasecmp(name + length - 3, ".nl"))
        length -= 3;
    char *path;
    if (asprintf(&path, "%.*s%s", (int)length, name, extension) < 0)
        bw_nl_refuse_memory(r);
    const bool exists = !access(path, F_OK);
    char *bytes = exists ? bw_text_read(path, &size, r->error) : NULL;
    free(path);
    if (!exists)
        return NULL;
    if (!bytes)
        longjmp(r->escape, 1);
    char *text = bw_text_decode(bytes, size);
    free(bytes);
    if (!text)
        bw_nl_refuse_memory(r);
    return text;
}

/* Trims the line, and replaces what a name in quotes cannot hold. */
static char *cleaned(char *line)
{
    line += strspn(line, " \t");
    for (char *end = line + strlen(line); end > line && (end[-1] == ' ' || end[-1] == '\t');)
        *--end = '\0';
    for (char *at = line; *at; at++)
        if (*at == '"' || (unsigned char)*at < ' ' || *at == 0x7f)
            *at = *at == '"' ? '\'' : '?';
    return line;
}

static int by_text(const void *a, const void *b)
{
    return strcmp(*(char *const *)a, *(char *const *)b);
}

static bool has_repeat(bw_nl_reader *r, char *const *names, size_t count)
{
    char **sorted = bw_nl_allocate(r, count, sizeof *sorted);
    for (size_t i = 0; i < count; i++)
        sorted[i] = names[i];
    qsort(sorted, count, sizeof *sorted, by_text);
    bool is_found = false;
    for (size_t i = 1; i < count; i++)
        is_found |= !strcmp(sorted[i - 1], sorted[i]);
    free(sorted);
    return is_found;
}

/* A file that does not fit was left by another model, and its names would mislead. */
static void read_list(bw_nl_reader *r, bw_nl_names *list, const char *extension, size_t needed,
                      size_t optional)
{
    if (!(list->text = read_beside(r, extension)))
        return;
    size_t count = 0;
    for (char *rest = list->text; rest;) {
        char *name = cleaned(strsep(&rest, "\n"));
        if (*name && count++ < needed + optional && !BW_PUSH(list->names, name))
            bw_nl_refuse_memory(r);
    }
    if (count < needed || count > needed + optional)
        bw_nl_warn(r, "the %s file is not used: it has %zu names, and the model needs %zu",
                   extension, count, needed + optional);
    else if (has_repeat(r, list->names.at, needed))
        bw_nl_warn(r, "the %s file is not used: it has a name twice", extension);
    else
        return;
    list->names.count = 0;
}

void bw_nl_read_names(bw_nl_reader *r)
{
    read_list(r, &r->column_names, ".col", r->variable_count, 0);
    read_list(r, &r->row_names, ".row", r->constraint_count + r->logical_count, r->objective_count);
}
