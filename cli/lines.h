/* Lines of standard input: with a prompt, editing and history on a terminal, and plain otherwise.
 */
#ifndef LINES_H
#define LINES_H

#include <stdbool.h>

typedef struct {
    bool is_terminal;
    char *(*edit)(const char *prompt);
    int (*remember)(const char *line);
} line_reader;

line_reader open_lines(void);

/* NULL at the end. Free it with free(). */
char *read_line(const line_reader *reader, const char *prompt);

#endif
