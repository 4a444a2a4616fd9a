/* The command line: reading it, and describing it. */
#ifndef ARGUMENTS_H
#define ARGUMENTS_H

#include <stdio.h>

#include "boxwood.h"

typedef enum {
    COMMAND_SOLVE,
    COMMAND_SAMPLE,
    COMMAND_VOLUME,
    COMMAND_RANGES,
    COMMAND_COMPONENTS,
    COMMAND_WHY,
    COMMAND_RELAX,
    COMMAND_SHELL,
    COMMAND_SMT,
    COMMAND_RESUME,
    COMMAND_EXPORT,
    COMMAND_VERIFY,
    COMMAND_PLOT,
    COMMAND_HELP,
    COMMAND_VERSION,
    COMMAND_MANUAL,
    COMMAND_COMPLETION
} command;

typedef struct {
    command command;
    const char *input;
    const char *format;
    const char *boxes, *report, *snapshot, *salvage;
    const char *output, *vars;
    const char *shell; /* whose completion to print */
    char *assumptions; /* all that were given; free it with free() */
    const char *bound;
    bool json, overwrite, unfold, usage, stats, objective_as_variable, exact_doubles;
    bool clusters_run; /* `components RUN`, which goes as an export */
    bool has_filter;
    bool has_samples, has_ranges;
    const char *tuning; /* the name of an option of the search, if any was given */
    bw_options *options;
    double tolerance; /* as in the options */
} arguments;

typedef struct {
    const char *name, *operand, *help;
} command_entry;

/* These return NULL past the last. The options are the library's, then the program's. */
const command_entry *command_at(size_t index);
const bw_option *option_at(size_t index);

/* `options` must be set beforehand. */
bool read_arguments(arguments *result, int count, char **words, bw_error *error);

bool boxes_take_stdout(const arguments *given);

/* Fills in an error of bad input, and returns false. */
__attribute__((format(printf, 2, 3))) bool refuse(bw_error *error, const char *format, ...);
/* Likewise for a call on a file that has just failed, with its errno. */
bool refuse_file(bw_error *error, const char *verb, const char *path);

void print_help(FILE *out);

/* The run file that `resume` could go on with, or NULL. */
static inline const char *run_file_of(const arguments *given)
{
    return given->command >= COMMAND_RESUME ? given->input : given->snapshot;
}

/* For a run that was stopped. `more` is what the command needs besides the file. */
static inline void print_how_to_resume(FILE *out, const arguments *given, const char *more)
{
    if (run_file_of(given))
        fprintf(out, "To go on: boxwood resume %s%s\n", run_file_of(given), more);
    else
        fputs("With --snapshot RUN, a stopped run can be resumed.\n", out);
}

#endif
