/* The proofs of core/linalg/lp.h. clp.c has the solver. */
#include "core/linalg/lp.h"

/* With the multipliers times `sign`, and the costs or none. */
static double lower_bound(bw_lp *lp, double sign, bool has_costs)
{
    bw_lp_column *columns = lp->columns.at;
    for (size_t j = 0; j < lp->columns.count; j++)
        columns[j].reduced_cost = has_costs ? columns[j].cost : bw_point(0);
    double negated = 0;
    for (size_t i = 0; i < lp->rows.count; i++) {
        const double y = sign * lp->rows.at[i].multiplier,
                     end = y > 0 ? lp->rows.at[i].range.neg_lo : lp->rows.at[i].range.hi;
        if (y == 0 || !(fabs(y) < 1e100 && end < INFINITY)) /* as if it were 0 */
            continue;
        negated += fabs(y) * end;
        BW_EACH_LP_ENTRY (entry, lp, i)
            columns[entry->column].reduced_cost =
                bw_add(columns[entry->column].reduced_cost,
                       (bw_interval){y * entry->factor, -y * entry->factor});
    }
    for (size_t j = 0; j < lp->columns.count; j++)
        negated += bw_times(columns[j].reduced_cost, columns[j].range).neg_lo;
    return negated < INFINITY ? -negated : -INFINITY;
}

double bw_lp_bound(bw_lp *lp) { return lower_bound(lp, 1, true); }

bool bw_lp_is_refuted(bw_lp *lp)
{
    return lower_bound(lp, 1, false) > 0 || lower_bound(lp, -1, false) > 0;
}

/* The bound counts r x at its least. If r is at least some s > 0, then a point that lies t above
 * the column's lower end has r x at least s t above that least, and so has c x as far above the
 * bound. */
bw_interval bw_lp_range_within(const bw_lp *lp, size_t column, double slack)
{
    const bw_interval r = lp->columns.at[column].reduced_cost, x = lp->columns.at[column].range;
    if (r.neg_lo < 0 && x.neg_lo < INFINITY)
        return (bw_interval){x.neg_lo, bw_min(slack / bw_lo(r) - x.neg_lo, x.hi)};
    if (r.hi < 0 && x.hi < INFINITY)
        return (bw_interval){bw_min(slack / -r.hi - x.hi, x.neg_lo), x.hi};
    return x;
}
