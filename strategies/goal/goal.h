/* A goal: what a search is for. It decides what becomes of each contracted box, and so which boxes
 * the search finishes with. Each goal is one file of this folder, and a row of the table below.
 */
#ifndef BW_GOAL_H
#define BW_GOAL_H

#include "strategies/contract/recipe.h"
#include "strategies/task.h"

typedef struct bw_examiner bw_examiner;

/* A member may be NULL where its comment starts with "Optional". */
struct bw_goal {
    /* Setting up. The first goal of the table that suits is taken. */
    bool (*suits)(const bw_model *model, const bw_strategy *strategy);
    /* Optional: the model to search in place of this one, or NULL if memory runs out. */
    bw_model *(*reformulate)(const bw_model *model);
    /* Optional: changes the recipe, which is made for a paving. */
    void (*adapt_recipe)(bw_recipe *recipe, const bw_strategy *strategy);
    double (*default_eps)(const bw_problem *problem);

    /* Optional: what all the threads share, which goes into the task. It is freed also after
     * `init_shared` has run out of memory. */
    bool (*init_shared)(bw_task *task);
    void (*free_shared)(bw_task *task);
    /* Optional, in a cluster: appends what has changed in that since `version`, which it updates;
     * and takes in what another rank has written. News that is lost must cost only time. */
    void (*write_news)(const bw_task *task, uint64_t *version, bw_bytes *news);
    void (*read_news)(const bw_task *task, const char *news, size_t size);

    /* One thread's state, which is the examiner's `goal_state` and starts as zeros. It is freed
     * also after `init` has failed. */
    size_t state_bytes;
    bool (*init)(bw_examiner *examiner);
    void (*free)(bw_examiner *examiner);

    /* The search. These need upward rounding.
     *
     * Optional: applies what other threads have found to fresh or open boxes. That may empty a box,
     * or finish it if it is open. Returns the lanes that it did not empty. */
    bw_lanes (*prune)(bw_examiner *examiner, bw_box *const *boxes, bw_lanes lanes);
    /* Leaves each contracted box empty, finished or open. Unless `pieces` is NULL, it may cut inner
     * pieces off and store them there. Returns how many. */
    int (*decide)(bw_examiner *examiner, bw_box *const *boxes, bw_lanes lanes, bw_box **pieces);
    /* Optional: a positive key for each box, larger for those that should be searched first. */
    void (*rank)(bw_examiner *examiner, bw_box *const *boxes, int count, double *keys);

    /* Whether a box that a run finished must be searched again under this finer strategy. */
    bool (*must_reopen)(const bw_problem *problem, const bw_strategy *strategy, const bw_box *box);

    bool paves;          /* it reports every box that may hold a solution */
    bool seeks_extremes; /* it drops the solutions that cannot improve on those found */
    /* The finished boxes stand for points, and should be spread over the solution set. */
    bool wants_spread;
    /* The result says something of every pending box, so none may wait on the disk. */
    bool needs_whole_frontier;
};

/* The table. The last one suits every model. */
#define BW_GOALS(ROW)       \
    ROW(bw_volume_goal)     \
    ROW(bw_sampling_goal)   \
    ROW(bw_ranging_goal)    \
    ROW(bw_optimising_goal) \
    ROW(bw_paving_goal)

#define BW_DECLARE_GOAL(name) extern const bw_goal name;
BW_GOALS(BW_DECLARE_GOAL)

const bw_goal *bw_goal_for(const bw_model *model, const bw_strategy *strategy);

#endif
