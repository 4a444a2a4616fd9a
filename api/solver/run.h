/* A run: a model in the forms that it takes, its search, and where the boxes go. The other modules
 * of a solver work on this, and api/solver/solver.c puts their steps in order. */
#ifndef BW_RUN_H
#define BW_RUN_H

#include "api/model/rewriting.h"
#include "api/solver/delivery.h"
#include "api/solver/group.h"
#include "io/run/snapshot.h"

typedef struct bw_run_kind bw_run_kind; /* api/kinds/kind.h */

struct bw_run {
    const bw_run_kind *kind;
    void *kind_state;
    bw_search search;
    bw_options options;
    const bw_model *model; /* as it was given; or else its projection, which the run owns */
    bw_model *projection;
    bw_rewriting forms; /* the last is what the problem is made of */
    bw_problem problem;
    bw_metric metric; /* of a sampling */
    double *units;    /* of a paving with `scale` */

    bw_snapshot *source; /* the run file that it starts from, or NULL */
    bool is_export;      /* it only reports that, and does not search */
    bw_log_writer *log;  /* the run file that it writes, or NULL */
    bw_delivery delivery;

    const bw_group *group;
    void *group_state;
    bool leads; /* it owns the output files and the result, as a lone process does */
    BW_ARRAY(double) foreign_stats; /* rows of BW_STAT_COUNT, for the workers of other processes */

    bool has_begun;
    double start, deadline; /* by bw_now */
    _Atomic bool wants_stop;
};

/* Sets a run of one process up from zeros, within the memory limit, with no box yet. On failure it
 * must still be freed. Call under rounding to nearest. */
bool bw_run_init(bw_run *run, const bw_model *model, const bw_options *options, bw_sink sink,
                 bw_error *error);
/* All but the two run files. */
void bw_run_free(bw_run *run);

static inline const bw_goal *bw_run_goal(const bw_run *run) { return run->options.strategy.goal; }

static inline uint64_t bw_finished_count(const bw_summary *summary)
{
    return summary->boxes[BW_INNER] + summary->boxes[BW_CERTIFIED] + summary->boxes[BW_UNDECIDED];
}

/* Whether any process of the group says so. */
static inline bool bw_any_says(const bw_run *run, bool says_so)
{
    return run->group->sum(run, says_so) > 0;
}

/* For work outside the search, as a bw_interrupt: whether a signal or the time limit has come. */
static inline bool bw_run_must_stop(void *context)
{
    bw_run *run = context;
    return atomic_load(&run->wants_stop) || bw_now() >= run->deadline;
}

/* Of this run and those before it. */
static inline double bw_run_seconds(const bw_run *run)
{
    return (run->source ? run->source->commit.seconds : 0) +
           (run->is_export ? 0 : bw_now() - run->start);
}

/* Refuses a path that is the model's, or another output's. */
bool bw_run_may_write(const bw_run *run, const char *path, bw_error *error);

#endif
