/* A kind of run: what a command such as `volume` or `sample` needs around its goal's search. It
 * checks the options that go with it, and turns the search's state into its result. Each kind is
 * one file of this folder, and a row of the table below. A goal that has no options and no result
 * of its own needs none, and runs as the last kind. */
#ifndef BW_KIND_H
#define BW_KIND_H

#include "api/solver/run.h"

struct bw_run_kind {
    /* The first kind of the table that suits is taken. */
    bool (*suits)(const bw_options *options);
    /* Before the model is rewritten: refuses what means nothing here, and sets defaults. */
    bool (*settle)(bw_run *run, bw_error *error);

    /* All that follows may be left out. */

    /* Once the run is set up: makes its `kind_state`, and fills in what the summary says of the
     * task. Returns false if memory runs out, and `free` follows in any case. */
    bool (*init)(bw_run *run, bw_summary *summary);
    void (*free)(bw_run *run);
    /* These two are for all the processes of a group together: just before the search, and after
     * its last summary, whose status it may correct. */
    void (*begin)(bw_run *run);
    void (*conclude)(bw_run *run, bw_summary *summary);
    /* What a snapshot keeps of the `kind_state`, as a record of notes beside the frontier's. Each
     * must know its own record from the other's. */
    const void *(*notes)(const bw_run *run, size_t *size);
    void (*restore_notes)(bw_run *run, const void *notes, size_t size);

    /* Follows the name of a run file, to say why a run of another kind cannot go on as this one. */
    const char *mismatch;
    const char *why_no_boxes; /* if it has no file of boxes */
    bool projects;            /* --vars names the variables to project the model on */
    bool has_fixed_vars;      /* or something else that a resume cannot change */
    bool omits_pending_boxes; /* they are no part of its result */
    bool seeds_itself;        /* it needs no first box, and a smaller gap reopens none */
    bool has_one_seed;        /* all the ranks must draw the same random numbers */
};

/* The table. The last one suits all options. */
#define BW_RUN_KINDS(ROW) \
    ROW(bw_volume_run)    \
    ROW(bw_ranging_run)   \
    ROW(bw_sampling_run)  \
    ROW(bw_solving_run)

#define BW_DECLARE_RUN_KIND(name) extern const bw_run_kind name;
BW_RUN_KINDS(BW_DECLARE_RUN_KIND)

const bw_run_kind *bw_run_kind_for(const bw_options *options);

#endif
