/* A solver ties a model, a search and the outputs together. */
#ifndef BW_SOLVER_H
#define BW_SOLVER_H

#include "api/backlog.h"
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
    bw_notice_callback *notice;
    void *notice_context;
    double next_forecast; /* infinite once it has been made */
    bw_summary summary;
    bw_kept_diagnosis diagnosis;
    double start, deadline, next_progress;
    bool has_run;
    bool is_late; /* the run ended well after its time limit */
    _Atomic bool wants_stop;
    bw_error *error; /* of the run */

    /* The run file that it starts from, if any. */
    bw_snapshot *source;
    bw_model *source_model;
    bool is_export, is_refining;
    bw_backlog backlog;

    /* The run file that it writes, if any. */
    bw_log_writer *log;
    int replaced;        /* holds the lock of the file that the log will replace, or is -1 */
    bw_time_marks marks; /* since the last snapshot */
    pid_t owner;         /* of that lock */
    double next_snapshot;
    uint64_t next_snapshot_size;
    uint64_t waste;         /* bytes that the next snapshot will have made useless */
    uint64_t stored_before; /* boxes in the backlog at the last snapshot */
    _Atomic bool wants_snapshot;

    /* For the disk limit. */
    _Atomic int64_t rows_until_check;
    double held_before; /* pending boxes in memory, at the last check */
};

/* solver.c: takes the workers' rows, as a bw_sink */
bool bw_solver_accept_rows(void *solver, const double *rows, size_t count, bw_error *error);
/* A solver with no box yet. */
bw_solver *bw_solver_create(const bw_model *model, const bw_options *options, bw_error *error);

/* For the work before the search: whether a signal or the time limit has come. */
bool bw_solver_must_stop(void *solver);

/* blocks.c: gives a search that has no run file to start from its first boxes */
bool bw_solver_seed_anew(bw_solver *solver, bw_error *error);

void bw_solver_notify(const bw_solver *solver, const char *text);

/* When to repeat work that was begun at this time. With a huge frontier it is slow, and is kept
 * to a small share of the run. */
double bw_next_time(double begun, double interval);

/* setup.c */
bool bw_solver_set_up(bw_solver *solver, const bw_model *model, bw_error *error);

/* run_file.c */
bool bw_solver_start_log(bw_solver *solver, const char *path, bool may_replace, bw_error *error);
/* Refuses a path that is the model's, or another output's. */
bool bw_solver_may_write(const bw_solver *solver, const char *path, bw_error *error);
void bw_solver_close_run_files(bw_solver *solver);

/* replay.c */
bool bw_solver_replay(bw_solver *solver, bw_error *error);
/* After an export has run: delivers the same boxes once more, even if the file has grown. */
bool bw_solver_export_again(bw_solver *solver, bw_error *error);

/* saving.c. The first is safe in several threads at once; the others are for a pause. */
bool bw_solver_log_rows(bw_solver *solver, const double *rows, size_t count, bw_error *error);
bool bw_solver_save(bw_solver *solver, bw_reason reason, bw_error *error);
bool bw_solver_keep_outputs_current(bw_solver *solver, bw_error *error);

/* disk.c. The bytes that may still be written; infinite with no files. */
double bw_disk_room(const bw_solver *solver);
/* Safe in any thread: calls for a check when so many rows have been written that one is due. */
void bw_disk_count_rows(bw_solver *solver, size_t count);
/* At a pause: stops the search if it must. Returns when to check again. */
double bw_disk_check(bw_solver *solver);
void bw_notice_if_hopeless(bw_solver *solver);

/* ending.c */
bool bw_solver_deliver_rest(bw_solver *solver, bw_error *error);

/* Of this run and those before it. */
double bw_solver_seconds(const bw_solver *solver);

#endif
