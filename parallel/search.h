/* A search: a team of workers in one OpenMP region, and all that they share. Each worker runs the
 * loop of parallel/loop.h, over the search's frontier, its goal and its reducers.
 *
 * The workers stop together only at a pause, each between two batches. There every unfinished box
 * is in the frontier and every finished one has been reduced, so a pause is a consistent cut. */
#ifndef BW_SEARCH_H
#define BW_SEARCH_H

#include "parallel/frontier/frontier.h"
#include "parallel/hull.h"
#include "parallel/idle.h"
#include "parallel/machine/placement.h"
#include "parallel/outbox.h"
#include "parallel/peers.h"
#include "parallel/quota.h"
#include "parallel/stats.h"
#include "strategies/reduce/reduction.h"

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
    uint64_t total_boxes;       /* like `max_boxes`, but it counts those of earlier runs too */
    bool no_share;              /* of nogoods */
    bool wants_one_solution;    /* stops at the first incumbent */
    int sharers;                /* other processes that take as much of the memory */
    const _Atomic bool *cancel; /* stops it once true; or NULL */
} bw_plan;

/* Of some pending boxes. The share is that of the domain's volume. */
typedef struct {
    uint64_t boxes;
    long double volume, share;
    double widest; /* real side, in the units of eps */
} bw_pending_total;

/* Pending boxes that are kept outside the frontier. At a pause with no other work, `refill` loads
 * some of them, or stops the search; it returns false on a failure. */
typedef struct {
    bw_pending_total total;
    bool (*refill)(void *context, bw_error *error);
    void *context;
} bw_stored_boxes;

/* Runs on the calling thread at the start and at each pause, under rounding to nearest; in a
 * cluster, on all ranks at each barrier. Returns when it wants the next, by bw_now, or a negative
 * number to abandon the search. */
typedef double bw_pause_handler(void *context);

/* Runs like that handler where the search would end, and may give it new boxes to go on with. */
typedef bw_resolution bw_next_round(void *context, bw_error *error);

struct bw_search {
    bw_task task;
    bw_plan plan;
    bw_frontier *frontier;
    size_t breadth_bytes; /* of the budget, that may go into refining evenly */
    bw_stored_boxes stored;
    bw_reduction reduction;
    bw_hull_parts hull;
    bw_sink sink;
    const bw_peers *peers;
    void *peers_context;
    bw_next_round *next_round; /* or NULL */
    void *round_context;

    bw_placement placement;
    bw_worker **workers; /* each made by its own thread */
    int running;         /* OpenMP may give fewer threads than the plan asks for */
    bw_store seeds;      /* for the boxes that come from elsewhere */
    uint64_t earlier_nodes, earlier_boxes; /* of earlier runs; the boxes are finished ones */
    double deadline, next_pause;
    uint64_t nodes_until_pause; /* that each worker may examine; 0 for no limit */
    bw_run_clock clock;
    bool is_over;

    _Atomic bool wants_host, wants_fallback;
    _Atomic int reason; /* the first bw_reason to stop */
    bw_idlers idlers;
    alignas(BW_CACHE_LINE) bw_budget budget;
    alignas(BW_CACHE_LINE) bw_quota nodes;
    bw_quota boxes;
    alignas(BW_CACHE_LINE) _Atomic double upper_bound; /* the task's */
};

/* On failure the search must still be freed. */
bool bw_search_init(bw_search *search, const bw_problem *problem, const bw_strategy *strategy,
                    const bw_plan *plan, bw_sink sink);
void bw_search_free(bw_search *search);

/* Before the run. These return false if memory runs out. The first adds a copy of a pending or a
 * held box, and the second the rows that an earlier run finished. */
bool bw_search_seed(bw_search *search, const bw_box *box);
bool bw_search_recall(bw_search *search, const double *rows, size_t count);

/* Adds reported rows to the reducers and the hull. The worker may be BW_ELSEWHERE. */
void bw_search_reduce(bw_search *search, int worker, const double *rows, size_t count);

/* Returns false if the sink failed, memory ran out at the start, or the handler gave up. */
bool bw_search_run(bw_search *search, bw_pause_handler *handler, void *context, bw_error *error);
/* Its first step, which sets the limits. */
void bw_search_begin(bw_search *search);

/* Safe in any thread and in a signal handler. */
void bw_search_pause(bw_search *search);
void bw_search_call_host(bw_search *search); /* a pause at which the handler runs */
void bw_search_stop(bw_search *search, bw_reason reason);

/* For a frontier that has done its part, or lacks memory: at the next pause, its successor
 * takes its boxes over. */
void bw_search_fall_back(bw_search *search);

/* For workers, between batches: watches the clock and the limits, and says whether to pause. */
bool bw_search_is_pausing(bw_search *search, int worker);

/* The boxes that a worker takes at once, unless the plan says otherwise. */
size_t bw_usual_batch(const bw_problem *problem, const bw_strategy *strategy);

/* The rest are for a pause, or for outside the run. */

/* Adds copies of the pending boxes that lie one after another here: all, or none if memory runs
 * out. */
bool bw_search_load(bw_search *search, const char *boxes, size_t count);

uint64_t bw_search_nodes(const bw_search *search);
/* The boxes of the frontier; and those among them that still need work. */
uint64_t bw_search_pending_count(const bw_search *search);
uint64_t bw_search_open_count(const bw_search *search);
void bw_search_visit_pending(const bw_search *search, bw_box_visitor *visit, void *context);

/* Whether it must stop, or the handler is due. */
bool bw_search_needs_host(bw_search *search);
/* Fails with the first error that a worker met. */
bool bw_search_check_workers(const bw_search *search, bw_error *error);

#endif
