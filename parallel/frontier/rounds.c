#include "parallel/frontier/rounds.h"

#include "parallel/pool/pooled.h"
#include "strategies/goal/volume.h"

typedef struct {
    bw_pooled_frontier base;
    bw_rounds rounds;
    bool follows; /* its sums go to the leader */
} shared;

static bool suits(const bw_search *search)
{
    return search->task.strategy->goal == &bw_volume_goal;
}

static bool init(bw_frontier *f)
{
    bw_rounds_init(&((shared *)f)->rounds);
    return bw_pooled_init(f);
}

static bool init_local(bw_frontier *f, bw_worker *w, void *local)
{
    bw_set_round(&w->examiner, &((shared *)f)->rounds.round);
    return bw_pooled_init_local(f, w, local);
}

static bool pop(bw_worker *w, bw_batch *batch)
{
    const int most = (int)w->search->plan.batch;
    if (!bw_pooled_reserve(w, (size_t)most * (size_t)bw_most_children(&w->examiner))) {
        bw_search_stop(w->search, BW_MEMORY_LIMIT);
        return false;
    }
    return (batch->taken = bw_pooled_take(w, false, batch->boxes, most)) > 0;
}

static void push(bw_worker *w, const bw_batch *batch)
{
    bw_box *boxes[BW_BATCH * BW_MAX_CHILDREN];
    const int count = bw_split_open_boxes(w, batch->boxes, batch->count, boxes);
    bw_deque_owner_push(((bw_pooled_local *)bw_local_state(w))->deque, boxes, count);
}

bw_rounds *bw_rounds_of(bw_search *search)
{
    if (!suits(search))
        return NULL;
    bw_rounds *rounds = &((shared *)search->frontier)->rounds;
    for (int i = 0; i < search->running; i++)
        if (search->workers[i]) {
            bw_round_sums *own = bw_sums_of(&search->workers[i]->examiner);
            bw_merge_round_sums(&rounds->sums, own);
            *own = (bw_round_sums){0};
        }
    return rounds;
}

static void summarise(bw_frontier *f, bw_summary *summary)
{
    const bw_rounds *rounds = &((shared *)f)->rounds;
    summary->enclosure[0] = 0.0 - rounds->enclosure.neg_lo;
    summary->enclosure[1] =
        summary->is_probability ? bw_min(rounds->enclosure.hi, 1) : rounds->enclosure.hi;
    summary->estimate = rounds->estimate;
    summary->standard_error = rounds->standard_error;
}

static bool write_notes(bw_frontier *f, bool is_final, bw_bytes *notes)
{
    (void)is_final;
    bw_rounds *rounds = bw_rounds_of(f->search);
    if (!bw_bytes_add(notes, rounds, sizeof *rounds))
        return false;
    if (((shared *)f)->follows)
        rounds->sums = (bw_round_sums){0};
    return true;
}

static void restore_notes(bw_frontier *f, const void *notes, size_t size)
{
    if (size == sizeof(bw_rounds))
        memcpy(&((shared *)f)->rounds, notes, size);
}

static void merge_notes(bw_frontier *f, const void *notes, size_t size)
{
    bw_rounds part;
    if (size != sizeof part)
        return;
    memcpy(&part, notes, size);
    bw_merge_round_sums(&((shared *)f)->rounds.sums, &part.sums);
}

static void follow(bw_frontier *f) { ((shared *)f)->follows = true; }

const bw_frontier_kind bw_rounds_frontier = {
    BW_POOLED_MEMBERS,
    .suits = suits,
    .bytes = sizeof(shared),
    .local_bytes = sizeof(bw_pooled_local),
    .init = init,
    .free = bw_pooled_free,
    .init_local = init_local,
    .free_local = bw_pooled_free_local,
    .pop = pop,
    .push = push,
    .summarise = summarise,
    .write_notes = write_notes,
    .restore_notes = restore_notes,
    .merge_notes = merge_notes,
    .follow = follow,
};
