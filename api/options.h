/* The values behind the table of options. Zero stands for the default throughout. */
#ifndef BW_OPTIONS_H
#define BW_OPTIONS_H

#include "api/model/excerpt.h"
#include "parallel/search.h"

enum { BW_OPTIONS_TEXT = 8192, BW_LONGEST_LIST = 3000 };

struct bw_options {
    bw_strategy strategy;
    bw_plan plan;
    unsigned isa; /* a bw_isa */
    uint64_t samples;
    char vars[BW_LONGEST_LIST]; /* with no blanks */
    /* No option, but kept with them: the list on which the run's model is projected. A new run
     * that neither samples nor finds ranges takes it from `vars`. */
    char projection[BW_LONGEST_LIST];
    bool scale;
    bool components;
    double tolerance;
    bool no_presolve;
    bool is_presolved; /* no option, but kept with them: presolve has changed the run's model */
    /* Likewise: core/model/powers.h has changed it; or must not, in a run saved without that. */
    bool has_whole_powers, keeps_plain_powers;
    bool pins_unused, splits_unused; /* the same, for core/presolve/unused.h */
    double snapshot_every;
    uint64_t disk_limit;
    double clock_start;            /* by bw_now; or 0 */
    const bw_transport *transport; /* NULL for one process */
    const bw_excerpt *excerpt;     /* what the model was made of, if it has no text */
    uint64_t given;                /* a bit for each row of the table that was set */
};

/* The options that a run file keeps, as lines of "name" or "name=value". */
void bw_options_write(const bw_options *options, char text[BW_OPTIONS_TEXT]);
bool bw_options_read(bw_options *options, const char *text, bw_error *error);

/* Whether the option of this name was set. */
bool bw_options_has(const bw_options *options, const char *name);

/* Copies those that were given in `anew`. */
void bw_options_overlay(bw_options *options, const bw_options *anew);

#endif
