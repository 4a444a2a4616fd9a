#include "cli/lines.h"

#include <dlfcn.h>
#include <errno.h>
#include <locale.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

/* libedit is loaded only here, so that no other command waits for it to load, or needs it. */
line_reader open_lines(void)
{
    line_reader reader = {.is_terminal = isatty(STDIN_FILENO)};
    void *library =
        reader.is_terminal && isatty(STDOUT_FILENO) ? dlopen("libedit.so.2", RTLD_NOW) : NULL;
    if (library) {
        setlocale(LC_CTYPE, "");
        *(void **)&reader.edit = dlsym(library, "readline");
        *(void **)&reader.remember = dlsym(library, "add_history");
    }
    return reader;
}

char *read_line(line_reader *reader, const char *prompt)
{
    char *line = NULL;
    if (reader->edit && reader->remember) {
        if ((line = reader->edit(prompt)) && *line)
            reader->remember(line);
        return line;
    }
    fputs(reader->is_terminal ? prompt : "", stdout);
    fflush(stdout);
    if (getline(&line, &(size_t){0}, stdin) >= 0)
        return line;
    reader->failure = feof(stdin) ? 0 : errno;
    free(line);
    return NULL;
}
