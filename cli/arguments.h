/* The command line: reading it, and describing it. */
#ifndef ARGUMENTS_H
#define ARGUMENTS_H

#include <stdio.h>

#include "boxwood.h"

typedef enum { COMMAND_SOLVE, COMMAND_HELP, COMMAND_VERSION } command;

typedef struct {
    command command;
    const char *input;
    const char *boxes;
    bool json;
    bw_options *options;
} arguments;

/* `options` must be set beforehand. */
bool read_arguments(arguments *result, int count, char **words, bw_error *error);
void print_help(FILE *out);

#endif
