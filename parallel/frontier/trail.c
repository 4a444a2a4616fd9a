#include "parallel/frontier/trail.h"

#include <stdlib.h>

#include "parallel/frontier/work_stealing.h"
#include "parallel/loop.h"
#include "parallel/nogoods/nogood_ring.h"
#include "strategies/trail/trail.h"

/* A new box is tried against all the nogoods that are kept, and a node against the latest. Older
 * ones are not worth sending to other ranks either. */
enum { KEPT_NOGOODS = 512, LATEST_NOGOODS = 32 };
/* After a box is reported there is no conflict to explain, and reasons serve only to backjump. With
 * plain propagation the kernel is a dozen times as fast as the trail, so the search goes on there,
 * but returns to the trail if so many nodes in a row report nothing. */
enum { MOST_PLAIN_NODES = 1 << 15 };
#define SECONDS_BETWEEN_NEWS 1e-3
#define FOREIGN_AUTHOR UINT64_MAX

typedef struct {
    bw_pooled_frontier base;
    bw_layout layout;
    uint64_t *blame, *usage; /* of earlier runs and other ranks; the workers' are in their trails */
    bw_nogood_ring ring;
    uint64_t news_cursor;
    double next_news;
} shared;

typedef struct {
    bw_stealing_local plain;
    bool may_go_plain;
    uint64_t reported, plain_until; /* of the worker's counts: as last seen, and in nodes */
    shared *frontier;
    bw_trail trail;
    uint64_t *nogoods; /* the latest that it has read, in a ring of its own */
    uint64_t nogood_count, cursor;
} local;

static bool suits(const bw_search *search)
{
    return search->task.strategy->explain > BW_EXPLAIN_NONE;
}

static size_t part_count(const bw_frontier *f)
{
    return f->search->task.problem->model->parts.count;
}

static bool init(bw_frontier *f)
{
    shared *s = (shared *)f;
    s->layout = bw_layout_of(part_count(f), f->search->task.problem->shape.variables);
    s->blame = bw_allocate(s->layout.words, sizeof *s->blame);
    s->usage = bw_allocate(part_count(f), sizeof *s->usage);
    return s->blame && s->usage && bw_nogood_ring_init(&s->ring, bw_nogood_words(&s->layout)) &&
           bw_pooled_init(f);
}

static void free_shared(bw_frontier *f)
{
    shared *s = (shared *)f;
    free(s->blame);
    free(s->usage);
    bw_nogood_ring_free(&s->ring);
    bw_pooled_free(f);
}

static bool init_local(bw_frontier *f, bw_worker *w, void *state)
{
    static const bw_backjump_rule rules[] = {[BW_ORDER_AUTO] = BW_BACKJUMP,
                                             [BW_ORDER_BACKJUMP] = BW_BACKJUMP,
                                             [BW_ORDER_DBT] = BW_DBT,
                                             [BW_ORDER_REPAIR] = BW_REPAIR};
    local *l = state;
    l->frontier = (shared *)f;
    l->nogoods = malloc((KEPT_NOGOODS + 1) * l->frontier->ring.words * sizeof(uint64_t));
    const bool ok = bw_trail_init(&l->trail, &w->examiner, rules[f->search->plan.order]);
    l->trail.may_go_coarse = f->search->plan.order == BW_ORDER_AUTO;
    const bw_task *task = &f->search->task;
    l->may_go_plain = l->trail.may_go_coarse && task->strategy->goal->paves &&
                      !bw_is_expensive(task->problem, task->strategy) &&
                      !bw_uses(&w->examiner.contractor, BW_CONTRACT_BOX | BW_CONTRACT_NEWTON);
    return ok && l->nogoods && bw_stealing_init_local(f, w, state);
}

static void free_local(bw_frontier *f, void *state)
{
    local *l = state;
    bw_trail_free(&l->trail);
    free(l->nogoods);
    bw_pooled_free_local(f, state);
}

/* The ring has one place more than it keeps, to read into. */
static bw_nogood *nogood_at(const local *l, uint64_t index)
{
    return (bw_nogood *)(l->nogoods + index % (KEPT_NOGOODS + 1) * l->frontier->ring.words);
}

static void exchange_nogoods(bw_worker *w, local *l)
{
    bw_nogood_ring *ring = &l->frontier->ring;
    l->trail.learnt->author = (uint64_t)w->index;
    if (l->trail.has_learnt)
        bw_nogood_ring_publish(ring, l->trail.learnt);
    l->trail.has_learnt = false;
    while (bw_nogood_ring_read(ring, &l->cursor, nogood_at(l, l->nogood_count)))
        l->nogood_count += !w->search->plan.no_share ||
                           nogood_at(l, l->nogood_count)->author == (uint64_t)w->index;
}

static void apply_nogoods(bw_worker *w, local *l, uint64_t most)
{
    exchange_nogoods(w, l);
    for (uint64_t age = 1; age <= most && age <= l->nogood_count && !l->trail.is_over; age++)
        bw_trail_apply(&l->trail, nogood_at(l, l->nogood_count - age));
}

/* For a finished box, and for all that the trail may have to hand back after one more node. */
static bool reserve(bw_worker *w, size_t depth)
{
    if (bw_pooled_reserve(w, depth + 4))
        return true;
    bw_search_stop(w->search, BW_MEMORY_LIMIT);
    return false;
}

static void report(bw_worker *w, local *l, bw_box *box)
{
    if (bw_worker_may_report(w, 1))
        bw_worker_report(w, &box, 1);
    else
        bw_deque_owner_push(l->plain.base.deque, &box, 1);
}

static void hand_back(bw_worker *w, local *l)
{
    for (size_t i = 0; !l->trail.is_over && i <= l->trail.depth; i++) {
        bw_box *box = bw_store_take(&w->store);
        if (bw_trail_hand_back(&l->trail, i, box))
            bw_deque_owner_push(l->plain.base.deque, &box, 1);
        else
            bw_store_release(&w->store, box);
    }
}

static bool should_share(bw_worker *w, const local *l)
{
    return l->trail.depth && bw_is_anyone_idle(&w->search->idlers) &&
           bw_deque_size(l->plain.base.deque) == 0;
}

static bool goes_plain(const bw_worker *w, local *l)
{
    if (l->may_go_plain && w->reported != l->reported)
        l->plain_until = w->nodes + MOST_PLAIN_NODES;
    l->reported = w->reported;
    return w->nodes < l->plain_until;
}

/* What it refutes may rest on anything. */
static void search_plain_batch(bw_worker *w, local *l)
{
    bw_batch batch;
    memset(l->trail.blame, 0xff, l->frontier->layout.first_decision * sizeof(uint64_t));
    if (!bw_search_one_batch(w, &batch))
        bw_wait_for_work(w, 0);
}

static void search_box(bw_worker *w, local *l, bw_box *box)
{
    bw_trail *trail = &l->trail;
    bw_trail_begin(trail, box);
    bw_store_release(&w->store, box);
    apply_nogoods(w, l, KEPT_NOGOODS);
    while (!trail->is_over && reserve(w, trail->depth) && bw_worker_may_examine(w, 1)) {
        w->nodes++;
        bw_box *result = bw_store_take(&w->store);
        if (bw_trail_step(trail, result))
            report(w, l, result);
        else
            bw_store_release(&w->store, result);
        if (bw_trail_is_spent(trail) || should_share(w, l) || goes_plain(w, l) || bw_must_pause(w))
            break;
        apply_nogoods(w, l, LATEST_NOGOODS);
    }
    hand_back(w, l);
    exchange_nogoods(w, l);
}

static void drive(bw_worker *w)
{
    local *l = bw_local_state(w);
    while (!bw_must_pause(w) && reserve(w, 0)) {
        bw_box *box;
        if (goes_plain(w, l))
            search_plain_batch(w, l);
        else if (!bw_pooled_take(w, false, &box, 1))
            bw_wait_for_work(w, 0);
        else if (bw_box_is_finished(box))
            report(w, l, box);
        else
            search_box(w, l, box);
    }
}

/* The search's frontier, if it is of this kind. */
static const shared *explanations_of(const bw_search *search)
{
    return search->frontier->kind == &bw_trail_frontier ? (shared *)search->frontier : NULL;
}

/* NULL past the last. */
static const bw_trail *trail_at(const shared *s, int index)
{
    const bw_frontier *f = &s->base.base;
    const local *l = index < f->search->running ? f->locals[index] : NULL;
    return l ? &l->trail : NULL;
}

static bool blames(const shared *s, size_t bit)
{
    bool is_blamed = bw_has_bit(s->blame, bit);
    for (int i = 0; trail_at(s, i); i++)
        is_blamed |= bw_has_bit(trail_at(s, i)->blame, bit);
    return is_blamed;
}

bool bw_blames_part(const bw_search *search, size_t part)
{
    const shared *s = explanations_of(search);
    return !s || blames(s, bw_part_bit(&s->layout, part));
}

bool bw_blames_bound(const bw_search *search, size_t end)
{
    const shared *s = explanations_of(search);
    return !s || blames(s, bw_bound_bit(&s->layout, end));
}

uint64_t bw_search_usage(const bw_search *search, size_t part)
{
    const shared *s = explanations_of(search);
    uint64_t sum = s ? s->usage[part] : 0;
    for (int i = 0; s && trail_at(s, i); i++)
        sum += trail_at(s, i)->usage[part];
    return sum;
}

static void summarise(bw_frontier *f, bw_summary *summary)
{
    summary->is_explained = true;
    const bw_trail *trail;
    for (int i = 0; (trail = trail_at((shared *)f, i)); i++)
        summary->explanation_bytes +=
            trail->deducer.reasons.most_in_use * trail->deducer.reasons.event_bytes;
}

static size_t blame_bytes(const shared *s) { return s->layout.first_decision * sizeof *s->blame; }

/* The notes are the blame, and at the end also the usage of each part. */
static bool write_notes(bw_frontier *f, bool is_final, bw_bytes *notes)
{
    shared *s = (shared *)f;
    for (int i = 0; trail_at(s, i); i++)
        bw_unite(s->blame, trail_at(s, i)->blame, s->layout.first_decision);
    bool ok = bw_bytes_add(notes, s->blame, blame_bytes(s));
    for (size_t part = 0; ok && is_final && part < part_count(f); part++)
        ok = bw_bytes_add(notes, &(uint64_t){bw_search_usage(f->search, part)}, sizeof(uint64_t));
    return ok;
}

/* What was cut away with no reason on record may rest on anything. */
static void restore_notes(bw_frontier *f, const void *notes, size_t size)
{
    shared *s = (shared *)f;
    if (size && size == blame_bytes(s))
        memcpy(s->blame, notes, size);
    else
        memset(s->blame, 0xff, blame_bytes(s));
}

static void merge_notes(bw_frontier *f, const void *notes, size_t size)
{
    shared *s = (shared *)f;
    const uint64_t *words = notes;
    bw_unite(s->blame, words, s->layout.first_decision);
    for (size_t part = 0; part < (size - blame_bytes(s)) / sizeof *words; part++)
        s->usage[part] += words[s->layout.first_decision + part];
}

/* The news is this rank's latest nogoods. It is filled as a ring, with one more place to read into.
 */
static bw_audience write_news(bw_frontier *f, bw_bytes *news)
{
    shared *s = (shared *)f;
    const size_t bytes = s->ring.words * sizeof(uint64_t), most = LATEST_NOGOODS * bytes;
    const double now = bw_now();
    if (f->search->plan.no_share || now < s->next_news || !BW_RESERVE(*news, most + bytes))
        return BW_TO_LIFELINES;
    s->next_news = now + SECONDS_BETWEEN_NEWS;
    bw_nogood *next = (bw_nogood *)(news->at + most);
    size_t size = 0;
    while (bw_nogood_ring_read(&s->ring, &s->news_cursor, next))
        if (next->author != FOREIGN_AUTHOR) {
            next->author = FOREIGN_AUTHOR;
            memcpy(news->at + size % most, next, bytes);
            size += bytes;
        }
    news->count = size < most ? size : most;
    return BW_TO_LIFELINES;
}

static void read_news(bw_frontier *f, const char *news, size_t size)
{
    bw_nogood_ring *ring = &((shared *)f)->ring;
    for (size_t at = 0; at < size; at += ring->words * sizeof(uint64_t))
        bw_nogood_ring_publish(ring, (const bw_nogood *)(news + at));
}

const bw_frontier_kind bw_trail_frontier = {
    BW_POOLED_MEMBERS,
    .suits = suits,
    .bytes = sizeof(shared),
    .local_bytes = sizeof(local),
    .init = init,
    .free = free_shared,
    .init_local = init_local,
    .free_local = free_local,
    .pop = bw_stealing_pop,
    .push = bw_stealing_push,
    .drive = drive,
    .summarise = summarise,
    .write_notes = write_notes,
    .restore_notes = restore_notes,
    .merge_notes = merge_notes,
    .write_news = write_news,
    .read_news = read_news,
};
