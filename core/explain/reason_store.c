#include "core/explain/reason_store.h"

#include <stdlib.h>

enum { REASON_STORE_BYTES = 16 << 20, MAX_LANDMARKS = 16 };

/* The values at which a bound starts to matter: zero, for the rules of signs; each integer, beside
 * a discrete variable; and the entries of an `element`. */
typedef struct bw_landmarks {
    bool has_integers;
    int count;
    double at[MAX_LANDMARKS];
} landmarks;

static void find_landmarks(bw_reason_store *store)
{
    const bw_problem *problem = store->problem;
    for (size_t c = 0; c < problem->shape.comparisons; c++) {
        const bw_tape *tape = &problem->conditions[c].tape;
        bool is_mixed = false;
        for (size_t i = 0; i < tape->variables.count; i++)
            is_mixed |= problem->discrete_of[tape->variables.at[i]] != NULL;
        for (size_t i = 0; i < tape->variables.count; i++) {
            landmarks *marks = &store->landmarks[tape->variables.at[i]];
            marks->has_integers |= is_mixed;
            for (size_t k = 0;
                 tape->is_lazy && k < tape->code.count && marks->count < MAX_LANDMARKS; k++)
                if (tape->code.at[k].op == BW_CONSTANT)
                    marks->at[marks->count++] = tape->code.at[k].constant.hi;
        }
    }
}

bool bw_reason_store_init(bw_reason_store *store, const bw_problem *problem, bw_layout layout,
                          bw_filter filter, double threshold)
{
    const bw_shape *shape = &problem->shape;
    *store = (bw_reason_store){problem,
                               layout,
                               filter,
                               threshold,
                               .slots = 2 * shape->variables + 64 * shape->hole_words,
                               .event_bytes = sizeof(bw_event) + layout.words * sizeof(uint64_t)};
    store->capacity = (uint32_t)(store->slots + REASON_STORE_BYTES / store->event_bytes);
    store->events = malloc((store->capacity + 1) * store->event_bytes);
    store->box = bw_allocate(1, shape->bytes);
    store->base = bw_allocate(1, shape->bytes);
    store->tops = bw_allocate(store->slots, sizeof *store->tops);
    store->owners = bw_allocate(shape->hole_words, sizeof *store->owners);
    store->landmarks =
        bw_allocate(filter == BW_EXPLAIN_SEMANTIC ? shape->variables : 0, sizeof(landmarks));
    if (!store->events || !store->box || !store->base || !store->tops || !store->owners ||
        !store->landmarks)
        return false;
    for (size_t i = 0; i < problem->discretes.count; i++)
        if (problem->discretes.at[i].hole_word != BW_NO_HOLES)
            store->owners[(size_t)problem->discretes.at[i].hole_word - shape->words] =
                problem->discretes.at[i].variable;
    if (filter == BW_EXPLAIN_SEMANTIC)
        find_landmarks(store);
    return true;
}

void bw_reason_store_free(bw_reason_store *store)
{
    void *arrays[] = {store->events, store->box,    store->base,
                      store->tops,   store->owners, store->landmarks};
    for (size_t i = 0; i < BW_COUNT(arrays); i++)
        free(arrays[i]);
}

void bw_reason_store_reset(bw_reason_store *store, const bw_box *box)
{
    const bw_shape *shape = &store->problem->shape;
    bw_initial_box(store->problem, store->base);
    memcpy(store->base->x, box->x, shape->variables * sizeof *box->x);
    bw_box_copy(shape, store->box, store->base);
    memset(store->tops, 0, store->slots * sizeof *store->tops);
    store->made = store->in_use = store->first_free = 0;
}

static bool passes_landmark(const landmarks *marks, bool is_upper, double from, double to)
{
    bool passes = (from > 0 && to <= 0) || (marks->has_integers && floor(from) != floor(to));
    for (int i = 0; i < marks->count; i++) {
        const double mark = is_upper ? marks->at[i] : -marks->at[i];
        passes |= from >= mark && to < mark;
    }
    return passes;
}

static bool deserves_to_stay(const bw_reason_store *store, size_t end, const bw_event *top,
                             const uint64_t *reason)
{
    /* Room is always left for one event a slot. */
    if (store->in_use + store->slots >= store->capacity)
        return false;
    const double before =
        top->below ? bw_event_at(store, top->below)->value : bw_ends(store->base)[end];
    switch (store->filter) {
    case BW_EXPLAIN_SIMILAR:
        return memcmp(top->reason, reason, store->layout.words * sizeof *reason) != 0;
    case BW_EXPLAIN_REGULAR: return before - top->value >= store->threshold;
    case BW_EXPLAIN_SPLITTING: return top->epoch != store->epoch;
    case BW_EXPLAIN_SEMANTIC:
        return passes_landmark(&store->landmarks[end / 2], end % 2, before, top->value);
    default: return true;
    }
}

/* Makes the box agree with the top event of a slot. */
static void show(bw_reason_store *store, size_t slot)
{
    const bw_shape *shape = &store->problem->shape;
    const uint32_t top = store->tops[slot];
    if (slot < 2 * shape->variables) {
        bw_ends(store->box)[slot] =
            top ? bw_event_at(store, top)->value : bw_ends(store->base)[slot];
        return;
    }
    const size_t hole = slot - 2 * shape->variables;
    bw_bits *word = bw_box_live(shape, store->box) + shape->words + hole / 64;
    *word = (*word & ~((uint64_t)1 << hole % 64)) | (uint64_t)(top != 0) << hole % 64;
}

void bw_record(bw_reason_store *store, size_t slot, double value, const uint64_t *reason)
{
    const uint32_t top = store->tops[slot];
    if (!top || deserves_to_stay(store, slot, bw_event_at(store, top), reason)) {
        const uint32_t fresh = store->first_free ? store->first_free : ++store->made;
        store->first_free = store->first_free ? bw_event_at(store, fresh)->below : 0;
        bw_event_at(store, fresh)->below = top;
        store->tops[slot] = fresh;
        store->most_in_use =
            ++store->in_use > store->most_in_use ? store->in_use : store->most_in_use;
    }
    bw_event *event = bw_event_at(store, store->tops[slot]);
    event->value = value;
    event->epoch = store->epoch;
    bw_copy_reason(&store->layout, event->reason, reason);
    show(store, slot);
}

void bw_add_reason(const bw_reason_store *store, size_t end, double needed, uint64_t *reason)
{
    if (bw_ends(store->base)[end] <= needed) {
        if (needed < INFINITY)
            bw_set_bit(reason, bw_bound_bit(&store->layout, end));
        return;
    }
    const bw_event *event = bw_event_at(store, store->tops[end]);
    while (event->below && bw_event_at(store, event->below)->value <= needed)
        event = bw_event_at(store, event->below);
    bw_unite(reason, event->reason, store->layout.words);
}

void bw_withdraw(bw_reason_store *store, const uint64_t *facts, bw_loss_handler *handler,
                 void *context)
{
    size_t first = 0, past = store->layout.words;
    while (first < past && !facts[first])
        first++;
    while (first < past && !facts[past - 1])
        past--;
    for (size_t slot = 0; slot < store->slots; slot++)
        for (uint32_t *link = &store->tops[slot]; *link;) {
            const uint32_t index = *link;
            bw_event *event = bw_event_at(store, index);
            if (!bw_reasons_meet(event->reason, facts, first, past)) {
                link = &event->below;
                continue;
            }
            *link = event->below;
            if (link == &store->tops[slot])
                show(store, slot);
            handler(context, slot, event, link == &store->tops[slot]);
            event->below = store->first_free;
            store->first_free = index;
            store->in_use--;
        }
}
