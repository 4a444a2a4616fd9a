/* The options of a call with -AMPL. */
#ifndef AMPL_OPTIONS_H
#define AMPL_OPTIONS_H

#include "boxwood.h"

typedef struct {
    bw_options *search;
    bool exact_doubles;
    bool logs_progress;
} ampl_options;

/* From the environment, then from the words after -AMPL. `search` must be set beforehand. */
bool read_ampl_options(ampl_options *options, int count, char **words, bw_error *error);

#endif
