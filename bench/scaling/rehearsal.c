#include "bench/scaling/rehearsal.h"

#include "core/base/rounding.h"
#include "parallel/loop.h"
#include "parallel/samples/sampler.h"

bw_solver *set_stage(const job *j, int workers)
{
    bw_solver *solver = new_solver(j, workers, NULL);
    bw_search *search = &solver->run.search;
    require(search->frontier->kind->is_ranked && !solver->summary.sense &&
                !solver->run.problem.is_square,
            "the model must have a continuum of solutions, and no objective");
    require(bw_seed_whole(solver, NULL), "out of memory");
    bw_search_begin(search);
    search->next_pause = INFINITY;
    search->idlers.is_crowded = false;
    search->placement.workers = workers;
    for (int i = 0; i < workers; i++)
        require((search->workers[i] = bw_worker_create(search, i)), "out of memory");
    return solver;
}

typedef struct {
    double cpu, wall;
} stopwatch;

static stopwatch start_stopwatch(void)
{
    const double cpu = cpu_seconds();
    return (stopwatch){cpu, bw_now()};
}

/* The CPU's clock is slow to read, and the wall's runs on while other programs do. */
static double read_stopwatch(stopwatch watch)
{
    const double wall = bw_now() - watch.wall;
    return bw_min(wall, cpu_seconds() - watch.cpu);
}

/* The cache lines that a core fetches together, if it knows their addresses beforehand. */
enum { AT_ONCE = 4 };

/* Both heaps of each other worker in view, and its dive or its claim, as if all had changed. */
static double look_around(const job *j, const bw_worker *w)
{
    enum { LINES = 3 };
    return j->transfer * LINES * (((const bw_ranked_local *)bw_local_state(w))->view.count - 1) /
           AT_ONCE;
}

static bool has_ended(bw_search *search, unsigned misses)
{
    require(misses < 100000, "the job is too small");
    return bw_search_is_pausing(search, 0);
}

double rehearse_opening(const job *j, bw_solver *solver)
{
    enum { SHARED_LINES = 8 }; /* of a dive: its box, a lock, a heap, the index and the count */
    bw_search *search = &solver->run.search;
    unsigned misses[MOST_WORKERS] = {0};
    bw_batch batch;
    clocks c;
    start_clocks(&c, search->running);
    const bw_rounding nearest = bw_round_upward();
    for (int i = 0; !has_ended(search, misses[i]); i = earliest(&c)) {
        bw_worker *w = search->workers[i];
        const double met = w->meter.coordinator + w->meter.idle;
        const stopwatch watch = start_stopwatch();
        misses[i] = bw_search_one_batch(w, &batch) ? 0 : misses[i] + 1;
        double cost = read_stopwatch(watch) + (misses[i] ? back_off_seconds(misses[i]) : 0);
        if (search->running > 1 && w->meter.coordinator + w->meter.idle > met)
            cost += look_around(j, w) + SHARED_LINES * j->transfer;
        set_clock(&c, i, c.at[i] + cost);
    }
    bw_round_restore(nearest);
    return latest_time(&c);
}

typedef struct {
    double indexing, output, samples_seen, samples_made;
} counters;

/* The workers take turns, so what the limit on boxes loses in a round is that worker's samples. */
static counters counters_of(const bw_worker *w)
{
    const bw_sampler *s = bw_local_state(w);
    return (counters){w->meter.exclusive, w->meter.output, (double)s->last->number,
                      -(double)w->search->boxes.left};
}

/* Returns the round's seconds, and stores what the counters gained. */
static double play_round(bw_worker *w, bool *has_box, counters *gain)
{
    bw_batch batch;
    const counters before = counters_of(w);
    const stopwatch watch = start_stopwatch();
    do
        *has_box = bw_search_one_batch(w, &batch);
    while (*has_box && ((const bw_sampler *)bw_local_state(w))->is_diving);
    const double seconds = read_stopwatch(watch), running = seconds / (bw_now() - watch.wall);
    const counters after = counters_of(w);
    *gain = (counters){
        running * (after.indexing - before.indexing), running * (after.output - before.output),
        after.samples_seen - before.samples_seen, after.samples_made - before.samples_made};
    return seconds;
}

/* For what serves one worker at a time. Returns how long this one must wait. */
static double queue_for(double *is_free, double now, double service)
{
    const double wait = service > 0 ? bw_max(*is_free - now, 0) : 0;
    *is_free = service > 0 ? now + wait + service : *is_free;
    return wait;
}

/* As in bw_sample_store_index: a worker waits only while the k-d tree is too many samples behind.
 */
static double wait_for_kd_tree(sampling *s, double now, double service, int new_samples)
{
    queue_for(&s->kd_tree_is_free, now, service);
    for (int k = 0; k < new_samples; k++)
        s->indexed_at[++s->samples % BW_COUNT(s->indexed_at)] = s->kd_tree_is_free;
    const uint64_t needed = s->samples - bw_tolerable_lag(s->samples);
    return s->indexed_at[needed % BW_COUNT(s->indexed_at)] > now
               ? bw_max(s->kd_tree_is_free - now, 0)
               : 0;
}

void begin_sampling(sampling *s, const job *j, int workers)
{
    *s = (sampling){set_stage(j, workers), .started = 1};
    start_clocks(&s->clocks, workers);
    for (int i = s->started; i < workers; i++)
        set_clock(&s->clocks, i, INFINITY);
}

bool play_scene(sampling *s, const job *j)
{
    enum {
        LINES_OF_A_BOX = 8, /* a lock, a heap and the box */
        LINES_TO_HANG = 3,  /* the last link, read and swapped, and the limit on boxes */
        LINES_TO_LOCK = 2,
        LINES_TO_DELIVER = 4, /* a place is claimed under a lock, and filled outside it */
        CORES_OF_A_CACHE = 8,
        ROUNDS = 500
    };
    bw_search *search = &s->solver->run.search;
    /* A sample changes a line of the k-d tree for each coordinate. One core fetches those for its
     * group, and every core fetches the sample itself, all its lines at once. */
    const double transfer = search->running > 1 ? j->transfer : 0,
                 leaf = transfer * (double)(s->solver->run.metric.count + 2) / AT_ONCE,
                 to_see = transfer + leaf / CORES_OF_A_CACHE;
    clocks *c = &s->clocks;
    const bw_rounding nearest = bw_round_upward();
    for (int round = 0; round < ROUNDS && !has_ended(search, s->misses[earliest(c)]); round++) {
        const int i = earliest(c);
        bw_worker *w = search->workers[i];
        const double began = c->at[i];
        bool has_box;
        counters gain;
        double seconds = play_round(w, &has_box, &gain);
        s->misses[i] = has_box ? 0 : s->misses[i] + 1;
        seconds += look_around(j, w) + transfer * LINES_OF_A_BOX + to_see * gain.samples_seen +
                   (has_box ? 0 : back_off_seconds(s->misses[i]));
        const double hang = gain.samples_made * transfer * LINES_TO_HANG,
                     index = gain.samples_made * (transfer * LINES_TO_LOCK + leaf),
                     deliver = gain.output > 0 ? transfer * LINES_TO_DELIVER : 0;
        seconds += hang + index + deliver + queue_for(&s->tail_is_free, began, hang) +
                   queue_for(&s->output_is_free, began, deliver);
        seconds += wait_for_kd_tree(s, began, index + gain.indexing, (int)gain.samples_made);
        set_clock(c, i, began + seconds);
        /* A rehearsed round gives its new box at once, but only its end can start another worker.
         */
        if (has_box && s->started < search->running)
            set_clock(c, s->started++, c->at[i]);
    }
    bw_round_restore(nearest);
    return !bw_search_is_pausing(search, 0);
}
