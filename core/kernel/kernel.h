/* The batch kernel: runs a tape over up to BW_BATCH boxes, one box a vector lane.
 *
 * A call packs the chosen boxes into vectors, so lanes stay full however few are chosen. What a
 * box gets never depends on the others. Every call needs upward rounding. */
#ifndef BW_KERNEL_H
#define BW_KERNEL_H

#include "core/kernel/jacobian.h"
#include "core/problem/box.h"

/* What a comparison asks of its expression. The two ranges differ because bounds such as 0.1 are
 * not doubles, and because of strict relations. */
typedef struct {
    bw_interval possible; /* holds every value that satisfies the comparison */
    bw_interval certain;  /* holds only such values; may be empty */
    bool is_strict;       /* the finite end of `possible` does not satisfy it */
} bw_target;

typedef struct {
    bw_lanes undefined; /* at every point of the box */
    bw_lanes doubtful;  /* not known to be defined at every point */
    bw_lanes rough;     /* not known to be defined and continuous at every point */
} bw_regularity;

typedef struct {
    bw_lanes refuted;  /* no point of the box meets the target */
    bw_lanes entailed; /* every point does */
    bw_lanes doubtful; /* as in bw_regularity */
} bw_verdict;

/* One thread's working memory, for tapes of at most the slots that it was made for. */
typedef struct {
    void *slots;
    size_t slot_bytes;
    bw_regularity *regularity; /* by slot */
    bw_lanes *pending;         /* by slot */
    bw_lanes *shrunk;          /* by slot of a variable: an answer of `revise` */
    /* The boxes given to all calls so far, and that count with each call's rounded up to whole
     * vectors. Their ratio is the lane occupancy. */
    uint64_t lanes_used, lanes_offered;
} bw_scratch;

bool bw_scratch_init(bw_scratch *scratch, size_t slots);
void bw_scratch_free(bw_scratch *scratch);

typedef struct {
    const bw_tape *tape;
    const bw_target *target;
    bw_box *const *from;
    bw_box *const *to; /* receives the tape's variables; may be `from`; NULL only to judge */
    double keep;       /* a variable counts as shrunk below this share of its width */
} bw_revision;

typedef struct {
    bw_lanes refuted, proved; /* the box holds no solution; it holds one */
} bw_existence;

enum { BW_FEW_VARIABLES = 8 };

/* Of a row of a simplex tableau, whose variable is past its range by `excess`. All are rows. */
typedef struct {
    const double *row, *costs;
    double *values, *others; /* the bound that each column is at, and its other one */
    double *keys;            /* room to work in */
    size_t length;
    double excess, tolerance;
    double least_gain; /* a column that takes less of the excess away is passed over */
} bw_ratio_test;

typedef struct {
    const char *name;

    /* HC4-revise: narrows each box around its points that meet the target. What is written for a
     * refuted box means nothing. */
    bw_verdict (*revise)(bw_scratch *scratch, const bw_revision *revision, bw_lanes lanes);

    /* Encloses output k of the tape, over the points of box i where it is defined, in
     * values[i * outputs + k]. The answer is about all outputs together. */
    bw_regularity (*evaluate)(bw_scratch *scratch, const bw_tape *tape, bw_box *const *boxes,
                              bw_lanes lanes, bw_interval *values);

    /* Narrows each box to where the mean-value form of each row may be in its range, and returns
     * the lanes in which one cannot be. Where a variable occurs several times, that is far sharper
     * on small boxes than HC4. One row touches only its own variables; several must together read
     * all. */
    bw_lanes (*mean_value)(bw_scratch *scratch, const bw_jacobian *jacobian,
                           const bw_interval *ranges, bw_box *const *boxes, bw_lanes lanes);

    /* For equations that together read all of at most BW_FEW_VARIABLES variables, and are fewer.
     * Where it proves a solution in a box, it leaves an enclosure in the lane's witness. */
    bw_existence (*find_witnesses)(bw_scratch *scratch, const bw_jacobian *equations,
                                   bw_box *const *boxes, bw_box *const *witnesses, bw_lanes lanes);

    /* On rows of doubles, aligned to a cache line: y += a x, and the dot product. Under upward
     * rounding, each entry of y is an upper bound of the exact one. */
    void (*add_scaled)(double *y, double a, const double *x, size_t length);
    double (*dot)(const double *x, const double *y, size_t length);

    /* The squared distances from a point to BW_BLOCK others, which are stored by coordinate.
     * Returns those that are below `limit`. The block and the squares are aligned to a cache line.
     */
    bw_lanes (*find_near)(const double *block, size_t coordinates, const double *point,
                          double limit, double *squares);
    /* The same in single precision, at twice the speed and half the memory. */
    bw_lanes (*find_near_roughly)(const float *block, size_t coordinates, const float *point,
                                  float limit, float *squares);

    /* On tables of rows: y = table x. */
    void (*multiply)(double *y, const double *table, size_t rows, size_t stride, const double *x);
    /* Solves one row for a column, and substitutes that in the others. `to` may be `from`. */
    void (*exchange)(double *to, const double *from, size_t rows, size_t stride, size_t row,
                     size_t column);
    /* Flips the cheapest columns to their other bounds while the excess lasts, and returns the one
     * that ends it, or `length` if none does. */
    size_t (*long_step)(const bw_ratio_test *test);
} bw_kernel;

enum { BW_BLOCK = 32 };

/* The length of a row is a multiple of this. */
enum { BW_ROW_STEP = 8 };
static inline size_t bw_row_length(size_t entries)
{
    return (entries + BW_ROW_STEP - 1) / BW_ROW_STEP * BW_ROW_STEP;
}

typedef enum { BW_ISA_AUTO, BW_ISA_AVX512, BW_ISA_AVX2, BW_ISA_PORTABLE } bw_isa;

/* NULL if this processor cannot run it. */
const bw_kernel *bw_kernel_for(bw_isa isa);

#endif
