/* A search of one box that learns from its contradictions, after Rochart, Monfroy and Jussien
 * (2004).
 *
 * It makes one decision at a time. A contradiction names the decisions that caused it. One of them
 * is withdrawn, and its opposite is entailed for as long as the rest of the reason stands:
 *
 *   chronological  the last decision, whether or not it was a cause
 *   backjump       the last cause, and every decision after it
 *   dbt            the last cause, and only the later decisions on its variable, which depend on it
 *   repair         the cause that has been in the most contradictions
 *
 * A finished box counts as a contradiction that all decisions caused, so none is found twice. The
 * search can hand back all that it has not done, as boxes, between any two nodes. */
#ifndef BW_TRAIL_H
#define BW_TRAIL_H

#include "core/explain/deduce.h"
#include "strategies/examine.h"
#include "strategies/trail/nogood.h"

typedef enum { BW_CHRONOLOGICAL, BW_BACKJUMP, BW_DBT, BW_REPAIR } bw_backjump_rule;

typedef struct {
    uint32_t end, bit;      /* the end of a variable that it bounds, and its own bit in reasons */
    double value, opposite; /* of this end, and of the other one if the decision is reversed */
    uint64_t born;          /* at this node */
    double weight;          /* for repair: grows with each contradiction that it is in */
} bw_decision;

typedef struct {
    bw_examiner *examiner;
    bw_backjump_rule rule;
    bw_deducer deducer;
    bw_decision *decisions; /* oldest first */
    size_t depth, most_depth;
    char *entailed; /* events whose `below` is their end */
    size_t entailed_count, most_entailed;
    uint64_t *in_force, *facts; /* the bits of the decisions; and room for a reason */
    uint64_t nodes, first_node; /* the latter of the box in hand */
    bool is_over;               /* nothing is left of that box */
    bool has_finished_box;      /* repair must start afresh after one */
    bool has_solution;          /* so there is no conflict to explain */
    bool may_go_coarse;         /* once it has one: to shave, although that blames everything */
    /* What a box would carry (bw_box_state): the back-off of the explained contractors, and that of
     * the unexplained ones. */
    uint8_t backoff, backoffs[BW_BACKOFF_COUNT], generation;
    uint32_t last_split;
    bw_box *spare;
    uint64_t contradictions, *last_read; /* by variable: the last contradiction that read it */

    /* For the caller: */
    uint64_t *blame;   /* all that this worker's refutations and contractions rest on */
    uint64_t *usage;   /* by part: the contradictions that it was in */
    bw_nogood *learnt; /* the best since the caller last cleared `has_learnt` */
    bool has_learnt;
} bw_trail;

/* On failure the trail must still be freed. */
bool bw_trail_init(bw_trail *trail, bw_examiner *examiner, bw_backjump_rule rule);
void bw_trail_free(bw_trail *trail);

/* Starts on a box, with no decision. It keeps a copy. */
void bw_trail_begin(bw_trail *trail, const bw_box *box);

/* Backjumps, if the nogood covers the box that the search is at. Returns whether it did. */
bool bw_trail_apply(bw_trail *trail, const bw_nogood *nogood);

/* One node. Returns whether it finished a box, which it leaves in `result`. */
bool bw_trail_step(bw_trail *trail, bw_box *result);

/* Whether it has no room to go on, or should start afresh. */
bool bw_trail_is_spent(const bw_trail *trail);

/* What is left is boxes 0 to `depth`, of which the last is the one that it is at. Makes one of
 * them, and returns false if that is empty. */
bool bw_trail_hand_back(bw_trail *trail, size_t index, bw_box *box);

/* backjump.c: resolves the contradiction in deducer.conflict, and any that follow from that. */
void bw_backjump(bw_trail *trail);
/* Adds the constraints and declared bounds of a reason to the blame. */
void bw_merge_blame(bw_trail *trail, const uint64_t *reason);

/* Bit 0 of the decisions marks a reason that rests on boxes already reported. */
enum { BW_REPORTED_BIT };

static inline bw_event *bw_entailed_at(const bw_trail *trail, size_t index)
{
    return (bw_event *)(trail->entailed + index * trail->deducer.reasons.event_bytes);
}

#endif
