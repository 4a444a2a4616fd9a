/* A solver ties a model, a search and the outputs together. */
#ifndef BW_SOLVER_H
#define BW_SOLVER_H

#include "api/crew/crew.h"
#include "api/delivery.h"
#include "api/diagnosis.h"
#include "api/options.h"
#include "api/rewriting.h"
#include "io/run/snapshot.h"

struct bw_solver {
    bw_search search;
    bw_options options;
    const bw_model *model;
    bw_rewriting forms; /* the last is what the problem is made of */
    bw_problem problem;
    bw_metric metric;
    bw_delivery delivery;
    pthread_mutex_t ordering; /* of the first rows, across all outputs */
    _Atomic size_t ordered_rows;
    bw_crew *crew; /* NULL in one process */
    bw_progress_callback *progress;
    void *progress_context;
    bw_summary summary;
    bw_kept_diagnosis diagnosis;
    double start, next_progress;
    bool has_run;
    _Atomic bool wants_stop;
    bw_error *error; /* of the run */

    /* The run file that it starts from, if any. */
    bw_snapshot *source;
    bw_model *source_model;
    bool is_export, is_refining;

    /* The run file that it writes, if any. */
    bw_log_writer *log;
    int replaced;        /* holds the lock of the file that the log will replace, or is -1 */
    bw_time_marks marks; /* since the last snapshot */
    double next_snapshot;
    _Atomic bool wants_snapshot;
};

/* solver.c: a solver with no box yet */
bw_solver *bw_solver_create(const bw_model *model, const bw_options *options, bw_error *error);

/* For the work before the search: whether a signal or the time limit has come. */
bool bw_solver_must_stop(void *solver);

/* blocks.c: gives a search that has no run file to start from its first boxes */
bool bw_solver_seed_anew(bw_solver *solver, bw_error *error);

/* run_file.c */
bool bw_solver_replay(bw_solver *solver, bw_error *error);
/* After an export has run: delivers the same boxes once more, even if the file has grown. */
bool bw_solver_export_again(bw_solver *solver, bw_error *error);
/* Safe in several threads at once. */
bool bw_solver_log_rows(bw_solver *solver, const double *rows, size_t count, bw_error *error);
bool bw_solver_save(bw_solver *solver, bw_reason reason, bw_error *error);
void bw_solver_close_run_files(bw_solver *solver);

/* ending.c */
bool bw_solver_deliver_rest(bw_solver *solver, bw_error *error);

/* Of this run and those before it. */
double bw_solver_seconds(const bw_solver *solver);

#endif
