/* Lines of standard input. A terminal gets a prompt, editing and history. */
#ifndef LINES_H
#define LINES_H

#include <stdbool.h>

typedef struct {
    bool is_terminal;
    int failure; /* an errno value, or 0 */
    char *(*edit)(const char *prompt);
    int (*remember)(const char *line);
} line_reader;

line_reader open_lines(void);

/* NULL at the end, or after a failure. Free it with free(). */
char *read_line(line_reader *reader, const char *prompt);

#endif
