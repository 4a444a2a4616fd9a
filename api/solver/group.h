/* The processes that carry out one run together. Usually that is one process, for which these steps
 * do nothing; api/cluster has them for the ranks of a cluster.
 *
 * All the processes take each step together, and get the same outcome and error. `ok` is a
 * process's own outcome so far. */
#ifndef BW_GROUP_H
#define BW_GROUP_H

#include "boxwood.h"

typedef struct bw_run bw_run;

typedef struct {
    /* The first step, just before the search: the leader gives the others their job. */
    bool (*begin)(bw_run *run, bw_error *error);
    void (*free)(bw_run *run);

    bool (*agree)(const bw_run *run, bool ok, bw_error *error); /* whether all are ok */
    uint64_t (*sum)(const bw_run *run, uint64_t count);
    double (*largest)(const bw_run *run, double value); /* not a number if any is not */

    /* Moves the records and the boxes that the others have written to where they belong. */
    bool (*flush)(bw_run *run, bool ok, bw_error *error);
    /* Gives the leader the others' statistics and the notes of their frontiers. At the end, with
     * `is_final`, also the boxes that they have held back, their first boxes and their digests. */
    bool (*collect)(bw_run *run, bool is_final, bw_error *error);
    /* Turns each process's summary into that of all. */
    void (*add_up)(const bw_run *run, bw_summary *summary);
    /* Gives the others the leader's first boxes, in place of their own. */
    void (*share_first_boxes)(bw_run *run);

    /* Others hold the output files open, and their boxes reach those only at a `flush`. */
    bool shares_files;
} bw_group;

extern const bw_group bw_one_process;

#endif
