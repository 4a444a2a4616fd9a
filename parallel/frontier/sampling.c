#include "parallel/frontier/sampling.h"

#include <stdlib.h>

#include "parallel/samples/arbiter.h"
#include "parallel/samples/dive.h"

/* Of the effort on a model with many constraints. The first is doubled where rounds are cheap. */
#define HOPPING_SHARE 0.15
#define DIVING_SHARE 0.2

enum { STEPS_A_ROUND = 16 };

typedef enum { FOUND_NO_BOX, FOUND_NO_CANDIDATE, FOUND_CANDIDATE } find;

/* In the plain metric, DMDFS alone serves for the few roots of a square system. */
static bool suits(const bw_search *search)
{
    const bw_metric *metric = search->task.strategy->metric;
    return metric && search->plan.order == BW_ORDER_AUTO &&
           !(search->task.problem->is_square && metric->is_plain);
}

static bool init(bw_frontier *f)
{
    bw_sampling *s = (bw_sampling *)f;
    bw_search *search = f->search;
    f->reported_stages = 0; /* an eps-box is only one more candidate */
    s->claims = bw_allocate(search->plan.threads, sizeof *s->claims);
    const bool ok = bw_sample_store_init(&s->store, search->task.problem,
                                         search->task.strategy->metric, &search->budget);
    s->announced = s->store.head;
    return ok && s->claims && bw_ranked_init(f);
}

static void free_shared(bw_frontier *f)
{
    bw_sample_store_free(&((bw_sampling *)f)->store);
    free(((bw_sampling *)f)->claims);
    bw_ranked_free(f);
}

static bool recall(bw_frontier *f, const double *rows, size_t count)
{
    const bw_shape *shape = &f->search->task.problem->shape;
    bw_box *box = bw_allocate(1, shape->bytes);
    bool ok = box != NULL;
    for (; ok && count--; rows += 1 + 2 * shape->variables) {
        bw_box_from_row(shape, box, rows);
        ok = bw_sample_store_recall(&((bw_sampling *)f)->store, shape, box);
    }
    free(box);
    return ok;
}

static void begin(bw_frontier *f)
{
    bw_sample_store *store = &((bw_sampling *)f)->store;
    const int64_t left = f->search->boxes.left;
    store->room = store->only_proposes ? UINT64_MAX
                                       : store->recalled->number + (uint64_t)(left > 0 ? left : 0);
}

/* With few constraints, a random point is soon projected onto them. With many, such a fresh start
 * is long and may well fail, while a step from a known solution is short. */
static bool travels(const bw_sampler *s)
{
    return s->swarm.workspace.is_damped && !s->worker->examiner.problem->is_square;
}

/* In damped steps, of which one costs about as much as a node. A round counts as one more, so that
 * every kind of work gets its turn even where the others find nothing to do. */
static uint64_t effort_so_far(const bw_sampler *s)
{
    return s->swarm.workspace.damped_steps + s->worker->nodes + s->rounds;
}

/* Only fresh starts and dives find other components, so each keeps a share of the effort. Returns
 * whether it is the dive's turn. */
static bool travel_or_hop(bw_sampler *s)
{
    const uint64_t before = effort_so_far(s);
    if (s->hopping <= HOPPING_SHARE * (1 + s->thoroughness) * before ||
        !bw_swarm_travel(&s->swarm, atomic_load(&s->shared->store.first_solution))) {
        bw_swarm_hop(&s->swarm);
        s->hopping += effort_so_far(s) - before;
    }
    return s->diving <= DIVING_SHARE * before && (before || bw_swarm_best(&s->swarm)->square < 0);
}

static void move_swarm(bw_sampler *s, find found)
{
    if (!travels(s)) {
        /* A long dive must not starve the swarm, but needs it only now and then. */
        if (s->has_missed && s->misses >= 8 && s->misses % 8)
            return;
        if (found == FOUND_NO_CANDIDATE && !s->worker->examiner.problem->is_square) {
            bw_swarm_draw(&s->swarm, NULL);
            if (!s->last->number && bw_swarm_best(&s->swarm)->square < 0)
                bw_swarm_hop(&s->swarm);
        }
    }
    if (bw_sampler_catch_up(s))
        bw_swarm_push(&s->swarm);
}

static void end_round(bw_sampler *s, find found)
{
    s->rounds++;
    s->has_missed = found != FOUND_CANDIDATE;
    ++*(s->has_missed ? &s->misses : &s->hits);
    move_swarm(s, found);
    if (bw_sampler_reserve(s) && bw_sampler_catch_up(s))
        bw_sampler_offer_best(s);
    if (found == FOUND_NO_BOX)
        atomic_store_explicit(&bw_own_claim(s)->best, 0, memory_order_release);
}

static void end_diving(bw_sampler *s)
{
    s->is_diving = false;
    bw_dive_suspend(s);
    s->diving += effort_so_far(s) - s->dive_began;
    end_round(s, s->has_drawn ? FOUND_CANDIDATE : FOUND_NO_CANDIDATE);
}

/* Then boxes will come back, and a worker that can travel meanwhile need not wait for them. */
static bool is_anyone_diving(const bw_sampler *s)
{
    for (int i = 0; i < s->worker->search->running; i++)
        if (atomic_load_explicit(&s->shared->claims[i].key, memory_order_relaxed) > 0)
            return true;
    return false;
}

/* A batch is one split of the dive. A round with no dive has an empty one. */
static bool pop(bw_worker *w, bw_batch *batch)
{
    bw_sampler *s = bw_local_state(w);
    if (!bw_sampler_reserve(s) || !(s->is_diving || bw_sampler_catch_up(s)))
        return false;
    if (!s->is_diving) {
        const bool dives = !travels(s) || travel_or_hop(s);
        if (!dives || !bw_dive_begin(s)) {
            end_round(s, dives ? FOUND_NO_BOX : FOUND_NO_CANDIDATE);
            return !dives || (travels(s) && is_anyone_diving(s));
        }
        s->is_diving = true;
        s->round_steps = 0;
        s->dive_began = effort_so_far(s);
    }
    batch->taken = bw_dive_split(s, batch->boxes);
    if (!batch->taken)
        end_diving(s);
    return true;
}

static void push(bw_worker *w, const bw_batch *batch)
{
    bw_sampler *s = bw_local_state(w);
    if (!batch->taken)
        return;
    bw_dive_rank(s, batch->boxes, batch->count);
    if (s->has_drawn || ++s->round_steps == STEPS_A_ROUND || !s->dive->count ||
        bw_is_pause_called(&w->search->idlers))
        end_diving(s);
}

static uint64_t count_set_aside(bw_frontier *f)
{
    uint64_t count = 0;
    for (int i = 0; i < f->search->running; i++)
        count += f->locals[i] ? ((const bw_sampler *)f->locals[i])->covered->count : 0;
    return count;
}

const bw_frontier_kind bw_sampling_frontier = {
    BW_RANKED_MEMBERS,
    .suits = suits,
    .bytes = sizeof(bw_sampling),
    .local_bytes = sizeof(bw_sampler),
    .init = init,
    .free = free_shared,
    .init_local = bw_sampler_init,
    .free_local = bw_sampler_free,
    .pop = pop,
    .push = push,
    .recall = recall,
    .begin = begin,
    .count_set_aside = count_set_aside,
    .follow = bw_arbiter_follow,
    .write_news = bw_arbiter_write_news,
    .read_news = bw_arbiter_read_news,
    .only_leader_reports = true,
};

const bw_kd_tree *bw_indexed_samples(const bw_search *search, size_t count)
{
    if (search->frontier->kind != &bw_sampling_frontier)
        return NULL;
    bw_sample_store *store = &((bw_sampling *)search->frontier)->store;
    return !store->only_proposes &&
                   bw_sample_store_index(store, UINT64_MAX, &(bw_store){0}, &(double){0}) &&
                   store->tree.count == count
               ? &store->tree
               : NULL;
}

const bw_local *bw_closest_search(const bw_search *search)
{
    const bw_frontier *f = search->frontier;
    const bw_local *best = NULL;
    for (int i = 0; f->kind == &bw_sampling_frontier && i < search->running; i++) {
        const bw_sampler *s = f->locals[i];
        const bw_local *own = s ? &s->swarm.hopper.closest : NULL;
        best = own && own->misses < (best ? best->misses : INFINITY) ? own : best;
    }
    return best;
}
