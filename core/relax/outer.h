/* The outer approximation of a model with an objective: a sparse linear program with a column for
 * each term of its factorable form (core/relax/factorable.h), which bounds the objective in a box.
 *
 * Its rows are cuts: the comparisons, the definitions of linear forms, McCormick's four planes for
 * a product, and the chords and tangents of a curve. A cut is kept as a recipe, and written anew
 * for each box. Those that the program's solution violates are added, and those that have long been
 * slack are dropped. So one box starts from the cuts and the basis of the one before.
 *
 * One thread's state. All but the first two functions need upward rounding. */
#ifndef BW_OUTER_H
#define BW_OUTER_H

#include "core/contract/propagator.h"
#include "core/linalg/lp.h"
#include "core/relax/envelope.h"
#include "core/relax/factorable.h"

typedef enum {
    BW_CUT_COMPARISON,
    BW_CUT_DEFINITION,
    BW_CUT_MCCORMICK,
    BW_CUT_CHORD,
    BW_CUT_TANGENT,
    BW_CUT_SQUARES /* ties a product to the squares of its operands */
} bw_cut_kind;

typedef struct {
    bw_cut_kind kind;
    uint32_t index; /* of the comparison, or else of the term */
    int variant;    /* of McCormick's, a bit for each operand at its upper end; else the sign */
    double point;   /* of a tangent; or the ratio of the operands at which the last kind is tight */
    uint8_t status; /* in the basis */
    uint8_t age;    /* boxes since it last bound the solution */
} bw_outer_cut;

/* What is known of a term in the box at hand. */
typedef struct {
    bw_curve curve; /* of any other term, only its `range` */
    bool is_needed; /* by the objective or a comparison that binds, so it is defined at solutions */
    size_t last_entry; /* of the program */
    double blame;      /* for bw_outer_blame */
} bw_term_state;

typedef struct {
    const bw_problem *problem;
    bw_factorable form;
    bw_lp lp;
    bw_scalar scalar;
    bw_scratch scratch;        /* for the opaque terms */
    bw_interval *opaque;       /* their ranges */
    bw_interval *partial_sums; /* room for those of a linear form */
    bw_term_state *terms;
    bool *binds, *has_cut; /* by comparison */
    BW_ARRAY(bw_outer_cut) cuts;
    bw_indices cut_of_row;
    bw_bytes saved; /* room to put a solution aside */
    bool has_point; /* the columns' values are the optimum of the last program */
} bw_outer;

/* For an epigraph form. Returns false if there is no solver or no memory, or the model is too
 * large. It must be freed in any case. Call under rounding to nearest. */
bool bw_outer_init(bw_outer *outer, const bw_problem *problem);
void bw_outer_free(bw_outer *outer);

typedef struct {
    int rounds, rounds_if_integral; /* of cuts, at most */
    int patience;                   /* so many in a row may gain little */
    double enough;                  /* a bound that needs no more of them */
} bw_cutting_effort;

/* Raises the lower end of the objective's variable, and narrows the others by their reduced costs.
 * Returns false if the box holds no solution. */
bool bw_outer_bound(bw_outer *outer, bw_propagator *propagator, bw_box *box,
                    bw_cutting_effort effort);

/* The rest are for after that, if it has a point. */

static inline double bw_outer_value(const bw_outer *outer, size_t variable)
{
    return outer->lp.columns.at[variable].value;
}

/* How far a discrete variable's value is from the nearest that it may take, from 0 to 1/2. */
double bw_outer_fractionality(const bw_outer *outer, const bw_discrete *discrete);

#define BW_FRACTIONAL 1e-5 /* and more than this counts */
bool bw_outer_is_integral(const bw_outer *outer);

/* Sets the `blame` of each variable: its share of what the envelopes lose at the point. */
void bw_outer_blame(bw_outer *outer);

/* A guess at how much the bound would rise if the variable were kept to this range; infinite if
 * nothing seems to be left. It leaves the point as it was. */
double bw_outer_probe(bw_outer *outer, size_t variable, bw_interval range, double cutoff);

/* Narrows each wanted variable to the least and the greatest value that the program allows, among
 * the points that are no worse than the box's objective. Returns false if the box holds no
 * solution. */
bool bw_outer_narrow(bw_outer *outer, bw_propagator *propagator, bw_box *box, const bool *is_wanted,
                     uint64_t most_work);

#endif
