/* One thread's store of explanations: a box, and for each of its ends and holes the events that
 * moved it, each with a reason that implies it by itself. So any fact can be withdrawn, in any
 * order.
 *
 * A filter decides whether an event is kept beside the one before it, or takes its place. The later
 * bound implies the earlier, so its reason is one for both. The price is that a withdrawal falls
 * further back, and that a weak bound is explained by the reason for a strong one. */
#ifndef BW_REASON_STORE_H
#define BW_REASON_STORE_H

#include "core/explain/reasons.h"
#include "core/problem/problem.h"

/* The filters of Rochart, Monfroy and Jussien (2004). What gets an event of its own: */
typedef enum {
    BW_EXPLAIN_AUTO,
    BW_EXPLAIN_NONE,
    BW_EXPLAIN_ALL,
    BW_EXPLAIN_SIMILAR,   /* a bound with a different reason */
    BW_EXPLAIN_REGULAR,   /* one after the last has gained the threshold */
    BW_EXPLAIN_SPLITTING, /* the first since a decision */
    BW_EXPLAIN_SEMANTIC   /* one after the last has passed a value that matters to a constraint */
} bw_filter;

typedef struct {
    double value;
    uint32_t below; /* the event before it in its slot, or 0 */
    uint32_t epoch;
    uint64_t reason[];
} bw_event;

typedef struct {
    const bw_problem *problem;
    bw_layout layout;
    bw_filter filter;
    double threshold;
    uint32_t epoch; /* the caller counts decisions here */

    bw_box *box, *base; /* now, and with no event */
    /* A slot is an end, or one of 64 for each word of holes. */
    size_t slots;
    uint32_t *tops;   /* by slot: its latest event, or 0 */
    uint32_t *owners; /* by word of holes: its variable */
    char *events;
    size_t event_bytes;
    uint32_t capacity, made, in_use, most_in_use, first_free;
    struct bw_landmarks *landmarks; /* by variable */
} bw_reason_store;

/* On failure the reason store must still be freed. */
bool bw_reason_store_init(bw_reason_store *reasons, const bw_problem *problem, bw_layout layout,
                          bw_filter filter, double threshold);
void bw_reason_store_free(bw_reason_store *reasons);

/* Forgets every event, and starts from the bounds of this box. */
void bw_reason_store_reset(bw_reason_store *reasons, const bw_box *box);

static inline double *bw_ends(const bw_box *box) { return (double *)box->x; }

static inline bw_event *bw_event_at(const bw_reason_store *reasons, uint32_t index)
{
    return (bw_event *)(reasons->events + index * reasons->event_bytes);
}

static inline size_t bw_hole_slot(const bw_reason_store *reasons, const bw_discrete *d,
                                  int64_t place)
{
    const bw_shape *shape = &reasons->problem->shape;
    return 2 * shape->variables + 64 * ((size_t)d->hole_word - shape->words) + (size_t)place;
}

static inline size_t bw_variable_of(const bw_reason_store *reasons, size_t slot)
{
    const size_t ends = 2 * reasons->problem->shape.variables;
    return slot < ends ? slot / 2 : reasons->owners[(slot - ends) / 64];
}

/* Records an event: a value tighter than the end's, or a hole that is not yet one. */
void bw_record(bw_reason_store *reasons, size_t slot, double value, const uint64_t *reason);

/* Adds to `reason` the earliest one for the end being at most `needed`, which it must be. */
void bw_add_reason(const bw_reason_store *reasons, size_t end, double needed, uint64_t *reason);

/* Told of each event that goes, and whether it was the latest of its slot. */
typedef void bw_loss_handler(void *context, size_t slot, const bw_event *event, bool was_top);

/* Undoes the events whose reasons have any of these facts. */
void bw_withdraw(bw_reason_store *reasons, const uint64_t *facts, bw_loss_handler *handler,
                 void *context);

#endif
