/* A frontier: the pending boxes of a search, and which of them is next. Each kind of frontier is
 * one file of this folder, and a row of the table below.
 *
 * A kind's shared state is a struct that starts with a bw_frontier. It also has local state for
 * each worker. A frontier does not own the memory of its boxes. */
#ifndef BW_FRONTIER_H
#define BW_FRONTIER_H

#include "parallel/coordinator/ranking.h"
#include "parallel/pool/deque.h"
#include "strategies/contract/eliminate.h"

typedef struct bw_search bw_search;
typedef struct bw_worker bw_worker;
typedef struct bw_frontier_kind bw_frontier_kind;

/* The most boxes that examining one can leave: itself, and the pieces cut off. */
enum { BW_MAX_EXAMINED = 1 + BW_MAX_PIECES };

/* The boxes in one worker's hands. `pop` gives `taken` of them, at most BW_BATCH. `push` gets
 * `count` back, each with the place that it had among those. The place is `taken` or more for a
 * piece that was cut off, and for a finished box that the box limit refused. */
typedef struct {
    bw_box *boxes[BW_BATCH * BW_MAX_EXAMINED];
    uint16_t places[BW_BATCH * BW_MAX_EXAMINED];
    int taken, count;
} bw_batch;

static inline unsigned bw_stage_bit(bw_stage stage) { return 1U << stage; }

typedef struct {
    const bw_frontier_kind *kind;
    bw_search *search;
    void **locals; /* by worker; NULL until it has been made */
    /* The finished boxes that the loop reports at once, as bits: all, unless `init` changes that.
     * The frontier gets the others back, and reports them when it sees fit. */
    unsigned reported_stages;
    /* Takes its boxes over when it falls back: work stealing, unless `init` changes that. */
    const bw_frontier_kind *successor;
} bw_frontier;

typedef void bw_entry_visitor(void *context, bw_ranked entry);

/* The ranks that a frontier's news is for. */
typedef enum { BW_TO_ALL, BW_TO_LIFELINES, BW_TO_LEADER } bw_audience;

struct bw_frontier_kind {
    /* The first kind of the table that suits a search is taken. */
    bool (*suits)(const bw_search *search);
    /* State starts as zeros, and is freed also after a failure to set it up. */
    size_t bytes, local_bytes;
    bool (*init)(bw_frontier *frontier);
    void (*free)(bw_frontier *frontier);
    bool (*init_local)(bw_frontier *frontier, bw_worker *worker, void *local);
    void (*free_local)(bw_frontier *frontier, void *local);

    /* For a worker, under upward rounding. `pop` first makes room for all that the batch can turn
     * into. It returns false if it had no work, and else `push` follows, even for no box. */
    bool (*pop)(bw_worker *worker, bw_batch *batch);
    void (*push)(bw_worker *worker, const bw_batch *batch);
    /* In place of those two: a loop of its own, which runs until the search wants a pause. */
    void (*drive)(bw_worker *worker);
    /* Whether there is no box that an idle worker could take. It is only a hint. */
    bool (*seems_empty)(bw_frontier *frontier);

    /* At a pause, or outside the run. `add` takes all the boxes, or none if memory runs out. */
    bool (*add)(bw_frontier *frontier, int worker, const bw_ranked *entries, size_t count);
    uint64_t (*count)(bw_frontier *frontier);
    /* Shows one of `parts` parts of the boxes. Threads may visit parts at the same time. */
    void (*visit)(bw_frontier *frontier, int part, int parts, bw_entry_visitor *visit,
                  void *context);
    /* Hands over up to `most` boxes for another rank: every other one of the best or the oldest, so
     * that both ranks get boxes of each size. It never gives its last. */
    void (*give_away)(bw_frontier *frontier, int64_t most, bw_entry_visitor *take, void *context);

    bool is_ranked; /* its order matters across workers and ranks, and not only within each */

    /* All that follows may be left out. */

    /* Before the run: rows that an earlier run finished. Returns false if memory runs out. */
    bool (*recall)(bw_frontier *frontier, const double *rows, size_t count);
    /* When the run begins, and its limits are known. */
    void (*begin)(bw_frontier *frontier);
    /* Of `count`: the boxes that it keeps, but will never pop. */
    uint64_t (*count_set_aside)(bw_frontier *frontier);
    /* If all its boxes wait unchanged in deques: each of those, and then NULL. A snapshot can
     * then leave out what earlier ones hold. Such a frontier must never fall back. */
    bw_deque *(*deque)(bw_frontier *frontier, size_t index);
    void (*summarise)(bw_frontier *frontier, bw_summary *summary);

    /* What it has learnt, for a snapshot or for the leader of a cluster. At the end, with
     * `is_final`, it may add what only the result needs. Returns false if memory runs out. */
    bool (*write_notes)(bw_frontier *frontier, bool is_final, bw_bytes *notes);
    /* A resumed run restores the notes of its snapshot, or none, with a size of 0. */
    void (*restore_notes)(bw_frontier *frontier, const void *notes, size_t size);
    void (*merge_notes)(bw_frontier *frontier, const void *notes, size_t size);

    /* In a cluster, before the run: this is not the leader. */
    void (*follow)(bw_frontier *frontier);
    /* On the first worker's thread, between batches. `news` comes with what the workers have posted
     * (parallel/peers.h). News that is late or lost must cost only time. */
    bw_audience (*write_news)(bw_frontier *frontier, bw_bytes *news);
    void (*read_news)(bw_frontier *frontier, const char *news, size_t size);
    bool only_leader_reports; /* so the limit on boxes is not shared out among the ranks */
    bool keeps_ranks_abreast; /* ranks trade boxes now and then, as if it were ranked */
};

/* The table. The last one suits every search. */
#define BW_FRONTIERS(ROW)         \
    ROW(bw_rounds_frontier)       \
    ROW(bw_trail_frontier)        \
    ROW(bw_sampling_frontier)     \
    ROW(bw_best_first_frontier)   \
    ROW(bw_most_distant_frontier) \
    ROW(bw_work_stealing_frontier)

#define BW_DECLARE_FRONTIER(name) extern const bw_frontier_kind name;
BW_FRONTIERS(BW_DECLARE_FRONTIER)

const bw_frontier_kind *bw_frontier_kind_for(const bw_search *search);

/* NULL if memory runs out. */
bw_frontier *bw_frontier_create(const bw_frontier_kind *kind, bw_search *search);
void bw_frontier_free(bw_frontier *frontier);

/* At a pause: deals the boxes of the search's frontier out to a new one of this kind, which takes
 * its place. If memory runs out, it returns false and changes nothing. */
bool bw_switch_frontier(bw_search *search, const bw_frontier_kind *kind);

/* Makes the worker's local state, and returns false if memory runs out. */
bool bw_frontier_add_worker(bw_frontier *frontier, bw_worker *worker);
void bw_frontier_remove_worker(bw_frontier *frontier, int worker);

#endif
