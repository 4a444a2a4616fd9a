/* One rank's part in a run that spans several: the `group_state` of its run (api/solver/group.h).
 * The leader is the caller's solver. It sends the job to the followers, and ends up with the
 * result. */
#ifndef BW_RANK_H
#define BW_RANK_H

#include "api/solver/run.h"
#include "parallel/cluster/cluster.h"

typedef struct {
    bw_cluster cluster;
    const bw_transport *transport;
    /* Boxes for a stream or a callback, and samples, must pass through the leader. */
    bool is_funnelled;

    /* A follower's. Its log and its file of boxes are spools (io/spool.h). */
    bw_model *excerpt;
    bw_outfile run_file, box_file; /* the leader's */
    bw_outfile rows;               /* for the funnel */
    bool has_lost_rows;
    bw_error rows_error;
} bw_rank;

static inline bw_rank *bw_rank_of(const bw_run *run) { return run->group_state; }

#endif
