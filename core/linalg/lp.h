/* A sparse linear program: minimise c x, for x in a box and each entry of A x in an interval.
 *
 * Clp's dual simplex only proposes multipliers y for the rows. The bound comes from the identity
 * c x = y (A x) + (c - y A) x in interval arithmetic, so it holds for any y (Neumaier and
 * Shcherbina, 2004). Where Clp fails, or is not installed, only the bound is lost. */
#ifndef BW_LP_H
#define BW_LP_H

#include "core/base/array.h"
#include "core/base/interval.h"

/* A variable's or a row's place in the basis. The other values are the solver's own. */
enum { BW_BASIC = 1, BW_AT_LOWER_BOUND = 3 };

typedef struct {
    bw_interval range, cost;
    double unit;    /* in which the solver sees it; a row should then have entries of about 1 */
    uint8_t status; /* a solve starts from it, and updates it */
    double value;   /* after a solve */
    bw_interval reduced_cost; /* after a bound */
} bw_lp_column;

typedef struct {
    bw_interval range;
    size_t past; /* its entries follow those of the row before, up to here */
    uint8_t status;
    double multiplier; /* after a solve */
} bw_lp_row;

typedef struct {
    uint32_t column;
    double factor;
} bw_lp_entry;

/* Starts as zeros. The caller fills in the three arrays. */
typedef struct {
    BW_ARRAY(bw_lp_column) columns;
    BW_ARRAY(bw_lp_row) rows;
    BW_ARRAY(bw_lp_entry) entries;
    double objective; /* after a solve, in floating point */
    uint64_t work;    /* so far: the entries of each program, and more for each pivot */
    struct bw_lp_solver *solver;
} bw_lp;

/* Loads the solver. Returns false if it is not installed, or memory runs out. The program must be
 * freed in any case. */
bool bw_lp_init(bw_lp *lp);
void bw_lp_free(bw_lp *lp);

typedef enum {
    BW_LP_FAILED,
    BW_LP_OUT_OF_PIVOTS, /* after this and the next there are multipliers, but no point */
    BW_LP_AT_CUTOFF,
    BW_LP_OPTIMAL,
    BW_LP_INFEASIBLE /* it seems; the multipliers are a ray, of either sign */
} bw_lp_outcome;

/* It may stop once the objective passes the cutoff. These three need upward rounding. */
bw_lp_outcome bw_lp_solve(bw_lp *lp, double cutoff, int most_pivots);

/* A lower bound of c x on all points of the program, from the last multipliers. */
double bw_lp_bound(bw_lp *lp);
/* Whether those multipliers, as a ray, prove that it has no point. */
bool bw_lp_is_refuted(bw_lp *lp);

/* After bw_lp_bound: encloses a column's values at the points where c x is at most `slack` above
 * that bound. */
bw_interval bw_lp_range_within(const bw_lp *lp, size_t column, double slack);

#define BW_EACH_LP_ENTRY(entry, lp, row)                                     \
    for (const bw_lp_entry *entry = /* NOLINT(bugprone-macro-parentheses) */ \
         (lp)->entries.at + ((row) ? (lp)->rows.at[(row)-1].past : 0);       \
         (entry) < (lp)->entries.at + (lp)->rows.at[row].past; (entry)++)

#endif
