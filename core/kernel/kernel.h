/* The interval kernel: runs a tape over up to BW_BATCH boxes, one box a vector lane. It has a table
 * of functions for each instruction set.
 *
 * A call packs the chosen boxes into vectors, so lanes stay full however few are chosen. What a
 * box gets never depends on the others. Every call needs upward rounding. */
#ifndef BW_KERNEL_H
#define BW_KERNEL_H

#include "core/kernel/isa.h"
#include "core/kernel/jacobian.h"
#include "core/problem/box.h"

/* What a comparison asks of its expression. The two ranges differ because bounds such as 0.1 are
 * not doubles, and because of strict relations. */
typedef struct {
    bw_interval possible; /* holds every value that satisfies the comparison */
    bw_interval certain;  /* holds only such values; may be empty */
    bool is_strict;       /* the finite end of `possible` does not satisfy it */
} bw_target;

/* Where an expression is defined, and where continuous. Each set of lanes holds the one before. */
typedef struct {
    bw_lanes undefined; /* at every point of the box */
    bw_lanes doubtful;  /* not known to be defined at every point */
    bw_lanes rough;     /* not known to be defined and continuous at every point */
} bw_regularity;

/* A point at which the expression is undefined does not meet the target. */
typedef struct {
    bw_lanes refuted;  /* no point of the box meets the target */
    bw_lanes entailed; /* every point does */
    bw_lanes doubtful; /* it may be undefined at some point */
} bw_verdict;

/* One thread's working memory, for tapes of at most the slots that it was made for. No call leaves
 * an answer in it, so nested contractors can share one. */
typedef struct {
    void *slots;
    size_t slot_bytes;
    bw_regularity *regularity; /* by slot */
    bw_lanes *pending;         /* by slot */
    /* The boxes given to all calls so far, and that count with each call's rounded up to whole
     * vectors. Their ratio is the lane occupancy. */
    uint64_t lanes_used, lanes_offered;
} bw_scratch;

/* A pass keeps within so many bytes of slots if it can, to stay in the first-level cache. */
enum { BW_PASS_BYTES = 24 * 1024 };

bool bw_scratch_init(bw_scratch *scratch, size_t slots);
void bw_scratch_free(bw_scratch *scratch);

/* What `revise` is to do. */
typedef struct {
    const bw_tape *tape;
    const bw_target *target;
    bw_box *const *from;
    bw_box *const *to; /* receives the tape's variables; may be `from`; NULL only to judge */
    /* Unless NULL, receives for each of the tape's variables the lanes in which it has shrunk below
     * the share `keep` of its width. */
    bw_lanes *shrunk;
    double keep;
} bw_revision;

typedef struct {
    bw_lanes refuted, proved; /* the box holds no solution; it holds one */
} bw_existence;

typedef struct {
    bw_lanes refuted;
    /* The form holds, and the slopes vary so little over the box that it is nearly exact. */
    bw_lanes nearly_linear;
} bw_mean_value_outcome;

enum { BW_FEW_VARIABLES = 8 };

typedef struct {
    bw_isa isa;
    const char *name; /* of the instruction set */

    /* HC4-revise: narrows each box around its points that meet the target. What is written for a
     * refuted box means nothing. */
    bw_verdict (*revise)(bw_scratch *scratch, const bw_revision *revision, bw_lanes lanes);

    /* Encloses output k of the tape, over the points of box i where it is defined, in
     * values[i * outputs + k]. The answer is about all outputs together. */
    bw_regularity (*evaluate)(bw_scratch *scratch, const bw_tape *tape, bw_box *const *boxes,
                              bw_lanes lanes, bw_interval *values);

    /* Narrows each box to where the mean-value form of each row may be in its range, and refutes
     * the lanes in which one cannot be. Where a variable occurs several times, that is far sharper
     * on small boxes than HC4. One row touches only its own variables; several must together read
     * all. */
    bw_mean_value_outcome (*mean_value)(bw_scratch *scratch, const bw_jacobian *jacobian,
                                        const bw_interval *ranges, bw_box *const *boxes,
                                        bw_lanes lanes);

    /* For equations that together read all of at most BW_FEW_VARIABLES variables, and are fewer.
     * Tries a Newton step with the spare variables pinned at their centres. Where that proves a
     * solution in a box, it leaves an enclosure in the lane's witness. */
    bw_existence (*find_witnesses)(bw_scratch *scratch, const bw_jacobian *equations,
                                   bw_box *const *boxes, bw_box *const *witnesses, bw_lanes lanes);
} bw_kernel;

/* NULL if this processor cannot run it. BW_ISA_AUTO gives the widest that it can. */
const bw_kernel *bw_kernel_for(bw_isa isa);

#endif
