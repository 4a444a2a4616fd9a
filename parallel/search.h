/* A search: a team of workers in one OpenMP region, and all that they share.
 *
 * The workers stop together only at a pause, each between two batches. There every unfinished box
 * is at rest and every finished one has reached the sink, so a pause is a consistent cut. */
#ifndef BW_SEARCH_H
#define BW_SEARCH_H

#include "parallel/coordinator/coordinator.h"
#include "parallel/machine/placement.h"
#include "parallel/nogoods/nogood_ring.h"
#include "parallel/outbox.h"
#include "parallel/pool/pool.h"
#include "parallel/quota.h"
#include "parallel/samples/sample_store.h"
#include "parallel/stats.h"
#include "strategies/examine.h"

typedef enum {
    BW_ORDER_AUTO,
    BW_ORDER_DFS,
    BW_ORDER_BFS,
    BW_ORDER_MDFS,
    BW_ORDER_DMDFS,
    BW_ORDER_BACKJUMP,
    BW_ORDER_DBT,
    BW_ORDER_REPAIR
} bw_order;

/* How to run a search. A limit of 0 is no limit, or the default. */
typedef struct {
    unsigned order; /* a bw_order */
    uint64_t threads, batch;
    double time_limit;
    uint64_t max_boxes, max_nodes, memory_limit;
    bool no_share;              /* of nogoods */
    bool wants_one_solution;    /* stops at the first incumbent */
    int sharers;                /* other processes that take as much of the memory */
    const _Atomic bool *cancel; /* stops it once true; or NULL */
} bw_plan;

typedef BW_ARRAY(bw_box *) bw_roots;

/* Of some pending boxes. The share is that of the domain's volume. */
typedef struct {
    uint64_t boxes;
    long double volume, share;
} bw_stock;

typedef struct bw_worker bw_worker;
typedef struct bw_search bw_search;

/* Runs on the calling thread at the start and at each pause, under rounding to nearest; in a
 * cluster, on all ranks at each barrier. Returns when it wants the next, by bw_now, or a negative
 * number to abandon the search. */
typedef double bw_pause_handler(void *context);

struct bw_search {
    const bw_problem *problem;
    const bw_strategy *strategy;
    bw_plan plan;
    bw_sink sink;
    struct bw_cluster *cluster; /* NULL unless the search spans several ranks */
    bw_placement placement;
    bw_worker **workers; /* each made by its own thread */
    int running;         /* OpenMP may give fewer threads than the plan asks for */
    bw_store seeds, seed_samples;
    bw_roots seed_roots;
    bw_tally earlier; /* what was found before this search began */
    /* Pending boxes that are kept elsewhere. At a pause with no other work, `refill` moves some of
     * them into the search, or stops it; it returns false on a failure. */
    bw_stock stored;
    bool (*refill)(void *context, bw_error *error);
    void *refill_context;
    double deadline, next_pause;
    bw_run_clock clock;
    BW_ARRAY(double) foreign_stats; /* rows of BW_STAT_COUNT, for the workers of other ranks */
    bool is_over;
    bool is_spreading;  /* the boxes are with the coordinator and the dives, not in the pool */
    bool is_projecting; /* and the samples come from parallel/sampler.h */
    bw_sample_store samples;

    /* With explanations: a reason for all that has been cut away; else NULL. */
    uint64_t *blame;
    bw_layout layout;
    bw_nogood_ring ring;

    _Atomic bool wants_host, has_spread_enough;
    _Atomic int reason; /* the first bw_reason to stop */
    bw_pool pool;
    bw_coordinator coordinator;
    alignas(BW_CACHE_LINE) bw_budget budget;
    alignas(BW_CACHE_LINE) bw_quota nodes;
    bw_quota boxes;
    alignas(BW_CACHE_LINE) _Atomic double upper_bound; /* of a lifted objective
                                                          (strategies/goal/optimise.h) */
};

/* On failure the search must still be freed. */
bool bw_search_init(bw_search *search, const bw_problem *problem, const bw_strategy *strategy,
                    const bw_plan *plan, bw_sink sink);
void bw_search_free(bw_search *search);

/* Before the run: adds a copy of a box to search. Returns false if memory runs out. */
bool bw_search_seed(bw_search *search, const bw_box *box);

/* Before the run or at a pause: hands a box to a worker, or to the list. Returns false if memory
 * runs out. */
bool bw_search_give(bw_search *search, int worker, bw_ranked entry);

/* For the calling thread: rows found elsewhere, which a spreading search keeps away from. Returns
 * false if memory runs out. */
bool bw_search_keep_away(bw_search *search, const double *rows, size_t count);

/* Before the run: rows that an earlier run finished. Returns false if memory runs out. */
bool bw_search_recall(bw_search *search, const double *rows, size_t count);

/* Before the run: limits the finished boxes, those recalled included. */
void bw_search_stop_at_total(bw_search *search, uint64_t total);

/* Returns false if the sink failed, memory ran out at the start, or the handler gave up. */
bool bw_search_run(bw_search *search, bw_pause_handler *handler, void *context, bw_error *error);

/* Safe in any thread and in a signal handler. */
void bw_search_pause(bw_search *search);
void bw_search_call_host(bw_search *search); /* a pause at which the handler runs */
void bw_search_stop(bw_search *search, bw_reason reason);

/* The boxes that a worker takes at once, unless the plan says otherwise. */
size_t bw_usual_batch(const bw_problem *problem, const bw_strategy *strategy);

/* For workers. The first also watches the clock; the second moves on to work stealing. */
bool bw_search_is_pausing(bw_search *search);
void bw_search_end_spreading(bw_search *search);

/* At a pause, or outside the run: */
bw_tally bw_search_tally(const bw_search *search);
/* The pending boxes that still need work. */
uint64_t bw_search_open_count(bw_search *search);
/* Whether it must stop, or the handler is due. */
bool bw_search_needs_host(bw_search *search);
bool bw_search_check_workers(const bw_search *search, bw_error *error);

static inline size_t bw_blame_bytes(const bw_search *search)
{
    return search->layout.first_decision * sizeof *search->blame;
}

#endif
