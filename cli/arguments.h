/* The command line: reading it, and describing it. */
#ifndef ARGUMENTS_H
#define ARGUMENTS_H

#include <stdio.h>

#include "boxwood.h"

typedef enum {
    COMMAND_SOLVE,
    COMMAND_SAMPLE,
    COMMAND_WHY,
    COMMAND_RELAX,
    COMMAND_SHELL,
    COMMAND_RESUME,
    COMMAND_EXPORT,
    COMMAND_VERIFY,
    COMMAND_HELP,
    COMMAND_VERSION
} command;

typedef struct {
    command command;
    const char *input;
    const char *boxes, *snapshot;
    char *assumptions; /* all that were given; free it with free() */
    const char *bound;
    bool json, overwrite, unfold, usage;
    bool has_filter;
    bool has_samples;
    const char *tuning; /* the name of an option of the search, if any was given */
    bw_options *options;
} arguments;

/* `options` must be set beforehand. */
bool read_arguments(arguments *result, int count, char **words, bw_error *error);

/* Fills in an error of bad input, and returns false. */
__attribute__((format(printf, 2, 3))) bool refuse(bw_error *error, const char *format, ...);

void print_help(FILE *out);

#endif
