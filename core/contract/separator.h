/* Separators: for each kind of subformula, how to tell the points of a box at which it is true from
 * those at which it is not, for a batch of boxes at once.
 *
 * At a point, a formula is true, false or undefined. It is false if its negation is true, and a
 * comparison and its negation both fail where a side is undefined. Only the true points are
 * solutions, so the false and the undefined ones are both violators. The answers are a bw_verdict:
 *
 *   refuted     no point of the box is true
 *   entailed    every point is
 *   doubtful    some may be undefined; in the other lanes every violator is false
 *
 * They are about the box as it came, and about what is live of the subformula: a comparison that is
 * settled counts as true, and an alternative that was dropped as false.
 *
 * A separator takes its scratch space from the propagator's stacks, so it may run any other, or a
 * whole propagation. A new kind is one file, and one row of the table in separator.c. */
#ifndef BW_SEPARATOR_H
#define BW_SEPARATOR_H

#include "core/contract/propagator.h"
#include "core/problem/subformula.h"

/* One descent through the tree. On the way down, the intervals that are narrowed become those of
 * copies, and the live bits remain those of the boxes that it started from. */
typedef struct {
    bw_propagator *propagator;
    bw_box *const *owners; /* of the live bits */
    /* Whether the owners lose the alternatives, and the discrete values, that are ruled out. */
    bool may_drop;
    /* Whether they lose what is found to hold. That needs the verdict to be on the whole owner: on
     * a copy, a comparison may hold only because it has narrowed the copy. Without it, `judge` and
     * `to_solutions` call no lane entailed. */
    bool may_settle;
    int depth; /* how many choices it has entered */
} bw_descent;

/* A descent that records in the boxes all that it learns of them. */
static inline bw_descent bw_descent_into(bw_propagator *propagator, bw_box *const *boxes)
{
    return (bw_descent){propagator, boxes, .may_drop = true, .may_settle = true};
}

/* Each takes the subformula's index, and lanes in which it is alive. The two that narrow write only
 * its variables to `to` (bw_subformula_variables). */
typedef struct {
    /* Narrows nothing. */
    bw_verdict (*judge)(const bw_descent *descent, uint32_t index, bw_box *const *boxes,
                        bw_lanes lanes);
    /* Encloses the true points, in the lanes that it does not refute. `to` may be `from`. */
    bw_verdict (*to_solutions)(const bw_descent *descent, uint32_t index, bw_box *const *from,
                               bw_box *const *to, bw_lanes lanes);
    /* Encloses the violators, in the lanes that it does not find entailed. It refutes none, and
     * records nothing in the owners. `to` is not `from`. */
    bw_verdict (*to_violators)(const bw_descent *descent, uint32_t index, bw_box *const *from,
                               bw_box *const *to, bw_lanes lanes);
} bw_separator;

extern const bw_separator *const bw_separators[BW_SUBFORMULA_KINDS];

static inline bw_verdict bw_judge(const bw_descent *d, bw_subformula f, bw_box *const *boxes,
                                  bw_lanes lanes)
{
    return bw_separators[f.kind]->judge(d, f.index, boxes, lanes);
}

static inline bw_verdict bw_narrow_to_solutions(const bw_descent *d, bw_subformula f,
                                                bw_box *const *from, bw_box *const *to,
                                                bw_lanes lanes)
{
    return bw_separators[f.kind]->to_solutions(d, f.index, from, to, lanes);
}

static inline bw_verdict bw_narrow_to_violators(const bw_descent *d, bw_subformula f,
                                                bw_box *const *from, bw_box *const *to,
                                                bw_lanes lanes)
{
    return bw_separators[f.kind]->to_violators(d, f.index, from, to, lanes);
}

/* For the separators' own use. */

static inline void bw_copy_variables(const bw_indices *variables, bw_box *const *to,
                                     bw_box *const *from, bw_lanes lanes)
{
    BW_EACH_LANE (lane, to != from ? lanes : 0)
        for (size_t i = 0; i < variables->count; i++)
            to[lane]->x[variables->at[i]] = from[lane]->x[variables->at[i]];
}

/* Widens the hulls to hold the parts. In the lanes outside `joined` these are the first parts. */
void bw_join_variables(const bw_indices *variables, bw_box *const *hulls, bw_box *const *parts,
                       bw_lanes lanes, bw_lanes joined);

#endif
