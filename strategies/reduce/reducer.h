/* A reducer: what is made of the finished boxes. It may add up the boxes that are reported, or hold
 * some back until the run ends. Each reducer is one file of this folder, and a row of the table
 * below.
 *
 * Each worker has its own share of a reducer's state, so adding takes no lock. The shares are read
 * together only while the workers are paused. */
#ifndef BW_REDUCER_H
#define BW_REDUCER_H

#include "strategies/task.h"

/* All the shares of one reducer. The first is for what earlier runs and other ranks have found. */
typedef struct {
    const bw_task *task;
    char *memory;
    size_t stride;
    int count;
    bool is_finished; /* what was held back has been reported */
} bw_shares;

static inline void *bw_share_at(const bw_shares *shares, int index)
{
    return shares->memory + (size_t)index * shares->stride;
}

typedef BW_ARRAY(bw_box *) bw_boxes;
typedef void bw_box_reporter(void *context, const bw_box *box, bw_kind kind);

/* Some boxes, wherever they are kept. */
typedef struct {
    void (*visit)(void *boxes, bw_box_visitor *visitor, void *context);
    void *boxes;
} bw_box_source;

/* All but the first two members may be NULL. */
typedef struct {
    bool (*suits)(const bw_task *task);
    size_t share_bytes; /* a share starts as zeros */
    void (*free)(void *share);

    /* Reported boxes, as the rows of a bw_box_callback. A resumed run adds its old ones again. */
    void (*add)(const bw_task *task, void *share, const double *rows, size_t count);

    /* Takes the finished boxes that it holds back out of the array, and gives them the stage
     * BW_STAGE_HELD. Returns how many others are left, or -1 if memory runs out. */
    int (*hold)(const bw_task *task, void *share, bw_box **boxes, int count);
    /* Shows the held boxes to a snapshot, or to another rank; and takes one of them over. */
    void (*save)(const bw_shares *shares, bw_box_visitor *visit, void *context);
    bool (*restore)(const bw_task *task, void *share, bw_box *box);
    /* When the run ends, reports the held boxes. Returns false if memory runs out. */
    bool (*finish)(const bw_shares *shares, bw_box_reporter *report, void *context);

    /* Adds its part to the summary of one rank; and that of one rank to the sum of others. */
    void (*summarise)(const bw_shares *shares, bw_box_source pending, bw_summary *summary);
    void (*merge)(bw_summary *sum, const bw_summary *part);
} bw_reducer;

/* The table. A search uses all that suit it. */
#define BW_REDUCERS(ROW)   \
    ROW(bw_tally_reducer)  \
    ROW(bw_roots_reducer)  \
    ROW(bw_ranges_reducer) \
    ROW(bw_optimum_reducer)

#define BW_DECLARE_REDUCER(name) extern const bw_reducer name;
BW_REDUCERS(BW_DECLARE_REDUCER)

#endif
