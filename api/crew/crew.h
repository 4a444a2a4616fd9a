/* The solvers that run one search on several ranks. The leader is the caller's solver. It sends the
 * job to the followers, and ends up with the whole result.
 *
 * All ranks call these functions together, and get the same outcome and error. `ok` is a rank's own
 * outcome so far. For a solver with no crew they do nothing, and pass that on. */
#ifndef BW_CREW_H
#define BW_CREW_H

#include "io/outfile.h"
#include "parallel/cluster/cluster.h"

typedef struct {
    bw_cluster cluster;
    const bw_transport *transport;
    /* Boxes for a stream or a callback, and samples, must pass through the leader. */
    bool is_funnelled;

    /* A follower's. Its log and its file of boxes are spools (io/spool.h). */
    bw_model *whole, *excerpt;
    bw_outfile run_file, box_file; /* the leader's */
    bw_outfile rows;               /* for the funnel */
    bool has_lost_rows;
    bw_error rows_error;
} bw_crew;

/* job.c. Only the leader calls the first, when it is ready to search. */
bool bw_crew_begin(bw_solver *solver, bw_error *error);
void bw_crew_free(bw_crew *crew);
bool bw_solver_follows(const bw_solver *solver);

/* outputs.c: moves the followers' records and boxes to where they belong. */
bool bw_crew_pour(bw_solver *solver, bool ok, bw_error *error);

/* results.c */
bool bw_crew_anyone(const bw_solver *solver, bool says_so);
bool bw_crew_agree(const bw_solver *solver, bool ok, bw_error *error);
uint64_t bw_crew_total(const bw_solver *solver, uint64_t count);
/* Not a number if any is not. */
double bw_crew_largest(const bw_solver *solver, double value);
/* Turns each rank's summary into that of all. */
void bw_crew_add_up(const bw_solver *solver, bw_summary *summary);
/* Merges the blame of all workers, and gives the leader their statistics. */
bool bw_crew_compare_notes(bw_solver *solver, bw_error *error);
/* At the end: also what they have held back, their first boxes and their usage of constraints. */
bool bw_crew_hand_over(bw_solver *solver, bw_error *error);
/* Gives the followers the leader's first boxes, in place of their own. */
void bw_crew_show_samples(bw_solver *solver);

#endif
