/* A solver takes a run through its steps: seeding, the search with its pauses, and the outputs.
 * api/solver/open.c makes solvers, and api/solver/results.c has what a caller reads of them. */
#ifndef BW_SOLVER_H
#define BW_SOLVER_H

#include "api/components/components.h"
#include "api/solver/diagnosis.h"
#include "api/solver/disk.h"
#include "api/solver/overview.h"
#include "api/solver/recorder.h"

/* Gives the search its first boxes. */
typedef bool bw_seeder(bw_solver *solver, bw_error *error);

struct bw_solver {
    bw_run run;
    bw_seeder *seed;
    bw_model *own_model; /* the run's, if the solver must free it */
    bw_recorder recorder;
    bw_disk_watch disk;
    pthread_mutex_t ordering; /* of the first rows, across all outputs */
    _Atomic size_t ordered_rows;

    bw_progress_callback *progress;
    void *progress_context;
    double next_progress;
    bw_notice_callback *notice;
    void *notice_context;
    double next_forecast; /* infinite once one has been conclusive */

    bw_error *error; /* of the run */
    bw_summary summary;
    bool is_late; /* the run ended well after its time limit */
    bw_kept_diagnosis diagnosis;
    bw_kept_overview overview;
    bw_kept_components *components; /* of the leader, if they are wanted */
};

/* A solver of one process. */
bw_solver *bw_solver_create(const bw_model *model, const bw_options *options, bw_seeder *seed,
                            bw_error *error);

/* As bw_solver_export, but it never clusters the boxes. */
bw_solver *bw_solver_export_boxes(const char *path, bw_error *error);

/* With the declared domains. */
bw_seeder bw_seed_whole;

#endif
