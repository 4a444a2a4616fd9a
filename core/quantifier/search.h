/* The search of the slices of "for all" or "there exists", for one box of the free variables.
 *
 * The two are duals. A slice is a box of the body. It is narrowed to the points that matter: for
 * "there exists" the solutions of the body, and for "for all" its violators. A free point that lies
 * in no slice is thus refuted by the one, and satisfies the other. The middle of each slice is also
 * a probe: one value of the bound variables, under which the whole box is narrowed the other way. A
 * free point that some probe removes satisfies "there exists", or is refuted by "for all". */
#ifndef BW_QUANTIFIER_SEARCH_H
#define BW_QUANTIFIER_SEARCH_H

#include "core/quantifier/workspace.h"

enum { BW_MOST_SLICES = 1 << 15 };

typedef struct {
    bw_interval *free;     /* the box */
    bw_interval *covered;  /* the hull of the free parts of the finished slices */
    bw_interval *unprobed; /* what the probes have left of the box */
    bw_interval *hulls;    /* of the bound parts of the finished slices; one more than a note has */
    bw_search_note *note;  /* as it came, and at last as it is to be */
    size_t hull_count;
    double size;           /* the widest side of the box, as a share of its domain */
    size_t budget, spent;  /* in slices */
    size_t wanted;         /* for the next level */
    bool is_probed_away;   /* nothing is left of `unprobed` */
    bool has_one_witness;  /* one probe or one moving witness did that */
    bool has_finished_one; /* a slice that splitting would not help */
    bool is_exhausted;
    bool is_hopeless; /* and its levels were still doubling */
    bw_witness_outcome witness;
    double motion; /* of that witness */
} bw_box_search;

static inline size_t bw_search_note_bytes(const bw_quantified *q)
{
    return sizeof(bw_search_note) + (q->free + q->most_hulls * q->bound) * sizeof(bw_interval) +
           (q->stated->kind == BW_EXISTS ? q->bound * sizeof(double) : 0);
}

/* With its arrays, which follow it. */
static inline size_t bw_box_search_bytes(const bw_quantified *q)
{
    return sizeof(bw_box_search) +
           (3 * q->free + (q->most_hulls + 1) * q->bound) * sizeof(bw_interval) +
           bw_search_note_bytes(q) + q->bound * sizeof(double); /* a counter-example */
}

/* The width of x as a share of its variable's domain; or of its own size, where that is huge. */
static inline double bw_relative_width(const bw_variable *variable, bw_interval x)
{
    const double whole = bw_width(variable->domain), width = bw_width(x);
    if (width == INFINITY)
        return 2;
    return width / (whole < BW_LARGE ? whole + DBL_MIN : 1 + bw_magnitude(x));
}

/* hulls.c: adds the bound part of a slice to the hulls. */
void bw_add_to_hulls(const bw_quantified *q, const bw_problem *body, bw_box_search *search,
                     const bw_interval *slice);

#endif
