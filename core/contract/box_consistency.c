#include "core/contract/box_consistency.h"

#include "core/contract/slice.h"

enum {
    SLICES = 8,
    GROUP = BW_BATCH / SLICES, /* boxes at a time */
    DEPTH = 3,                 /* the thinnest slice is 8^-3 of the width */
    MAX_ROUNDS = 24
};

/* The search for one bound. An upper bound is sought as the lower bound of -x. */
typedef struct {
    bw_interval rest;   /* what is not yet refuted; the bound is its lower end */
    double ends[DEPTH]; /* where the nested slices being searched end */
    int depth;
    double cuts[SLICES + 1];
} bound_search;

/* One revision of a comparison. */
typedef struct {
    bw_propagator *p;
    const bw_condition *condition;
    bw_box **slices; /* SLICES for each box of a group */
    bw_lanes *shrunk;
} slicing;

static bw_interval oriented(bw_interval x, bool is_upper) { return is_upper ? bw_negate(x) : x; }

/* Takes in which slices were refuted. Returns whether the search goes on. */
static bool advance(bound_search *s, unsigned refuted)
{
    int first = __builtin_ctz(~refuted);
    s->rest.neg_lo = -s->cuts[first];
    if (first == SLICES) { /* the enclosing slice passed only through overestimation */
        while (s->depth >= 0 && s->ends[s->depth] <= s->cuts[SLICES])
            s->depth--;
        return s->depth >= 0;
    }
    if (++s->depth < DEPTH)
        s->ends[s->depth] = s->cuts[first + 1];
    return s->depth < DEPTH;
}

/* Moves one bound of up to GROUP boxes. Returns, by their place, those that it refuted. */
static bw_lanes narrow_bound(const slicing *r, bw_box *const *group, bw_lanes members,
                             size_t variable, bool is_upper)
{
    bound_search searches[GROUP];
    BW_EACH_LANE (g, members) {
        bw_interval x = oriented(group[g]->x[variable], is_upper);
        searches[g] = (bound_search){x, {x.hi}, .depth = 0};
    }
    bw_lanes active = members, refuted = 0;
    for (int round = 0; active && round < MAX_ROUNDS; round++) {
        bw_lanes lanes = 0;
        BW_EACH_LANE (g, active) {
            bound_search *s = &searches[g];
            bw_slice_evenly(bw_between(bw_lo(s->rest), s->ends[s->depth]), SLICES, s->cuts);
            for (size_t i = 0; i < SLICES; i++)
                r->slices[g * SLICES + i]->x[variable] =
                    oriented(bw_between(s->cuts[i], s->cuts[i + 1]), is_upper);
            lanes |= bw_first_lanes(SLICES) << g * SLICES;
        }
        lanes = bw_test_condition(r->p, r->condition, r->slices, lanes).refuted;
        BW_EACH_LANE (g, active)
            if (!advance(&searches[g], (unsigned)(lanes >> g * SLICES & bw_first_lanes(SLICES))))
                active &= ~bw_lane((int)g);
    }
    BW_EACH_LANE (g, members) {
        group[g]->x[variable] = oriented(searches[g].rest, is_upper);
        refuted |= (bw_lanes)(searches[g].depth < 0) << g;
    }
    return refuted;
}

static void copy_to_slices(const slicing *r, bw_box *const *group, bw_lanes members,
                           size_t variable)
{
    BW_EACH_LANE (g, members)
        for (size_t i = 0; i < SLICES; i++)
            r->slices[g * SLICES + i]->x[variable] = group[g]->x[variable];
}

/* Revises the boxes of the next GROUP lanes. */
static bw_lanes revise_group(const slicing *r, bw_box *const *boxes, bw_lanes *waiting)
{
    const bw_tape *tape = &r->condition->tape;
    bw_box *group[GROUP];
    int lane_of[GROUP], count = 0;
    for (; count < GROUP && *waiting; count++, *waiting &= *waiting - 1)
        group[count] = boxes[lane_of[count] = __builtin_ctzll(*waiting)];
    bw_lanes members = bw_first_lanes(count), refuted = 0;
    for (size_t i = 0; i < tape->variables.count; i++)
        copy_to_slices(r, group, members, tape->variables.at[i]);
    for (size_t i = 0; i < tape->variables.count; i++) {
        const size_t v = tape->variables.at[i];
        double before[GROUP];
        BW_EACH_LANE (g, members)
            before[g] = bw_capped_width(group[g]->x[v]);
        members &= ~narrow_bound(r, group, members, v, false);
        members &= ~narrow_bound(r, group, members, v, true);
        copy_to_slices(r, group, members, v);
        BW_EACH_LANE (g, members)
            r->shrunk[i] |= (bw_lanes)(bw_capped_width(group[g]->x[v]) < BW_WAKE_BELOW * before[g])
                            << lane_of[g];
    }
    BW_EACH_LANE (g, bw_first_lanes(count) & ~members)
        refuted |= bw_lane(lane_of[g]);
    return refuted;
}

static bw_verdict revise_by_slices(bw_propagator *p, const bw_condition *condition,
                                   bw_box *const *boxes, bw_lanes lanes, bw_gain *gain)
{
    bw_verdict verdict = bw_test_condition(p, condition, boxes, lanes);
    const slicing r = {p, condition, bw_borrow_boxes(p, BW_BATCH), gain->shrunk};
    for (bw_lanes waiting = lanes & ~(verdict.refuted | verdict.entailed); waiting;)
        verdict.refuted |= revise_group(&r, boxes, &waiting);
    bw_return_boxes(p, r.slices);
    gain->is_idempotent = false;
    return verdict;
}

bw_lanes bw_box_consistency(bw_propagator *propagator, bw_box *const *boxes, bw_lanes lanes)
{
    return bw_propagate(propagator, revise_by_slices, boxes, lanes);
}
