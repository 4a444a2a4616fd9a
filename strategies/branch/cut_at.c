#include "strategies/branch/cut_at.h"

enum { SHARES = UINT16_MAX + 1, UPPER_CHILD = SHARES / 2, DISTANCES = UPPER_CHILD - 2 };

void bw_set_cut(const bw_problem *problem, bw_box *box, double point)
{
    const bw_discrete *d = problem->discrete_of[box->split];
    const bw_interval x = box->x[box->split];
    const double share = (point + x.neg_lo) / bw_width(x);
    if (!problem->choice_depth && bw_magnitude(x) < BW_HUGE && !(d && d->members) &&
        fabs(share) < 2)
        box->state.cut = (uint16_t)bw_max(bw_min(share * SHARES + 0.5, SHARES - 1), 1);
}

int bw_split_at_cut(const bw_problem *problem, bw_store *store, bw_box *box, bw_box **children)
{
    const bw_discrete *d = problem->discrete_of[box->split];
    const bw_interval x = box->x[box->split];
    const double point = bw_lo(x) + bw_width(x) * box->state.cut / SHARES,
                 below = d ? floor(point) : point, above = d ? below + 1 : point;
    box->state.cut = 0;
    if (!(bw_lo(x) < point && point < x.hi && bw_magnitude(x) < BW_HUGE) ||
        (d && (d->members || below < bw_lo(x) || above > x.hi)))
        return 0;
    box->stage = BW_STAGE_FRESH;
    children[0] = box;
    children[1] = bw_store_clone(store, &problem->shape, box);
    children[0]->x[box->split].neg_lo = -above;
    children[0]->state.cut = (uint16_t)(UPPER_CHILD + 1 + DISTANCES * (above - point));
    children[1]->x[box->split].hi = below;
    children[1]->state.cut = (uint16_t)(1 + DISTANCES * (point - below));
    return 2;
}

bw_branching bw_take_branching(const bw_problem *problem, bw_box *box)
{
    if (problem->choice_depth || !box->state.cut)
        return (bw_branching){0};
    const int cut = box->state.cut;
    box->state.cut = 0;
    return (bw_branching){true, cut >= UPPER_CHILD, (cut % UPPER_CHILD - 1.0) / DISTANCES};
}
