/* chi(c, a, b): a where c <= 0, else b. A branch counts only in the lanes that may take it. */
#ifndef BW_CHI_H
#define BW_CHI_H

#include "core/kernel/domains.h"
#include "core/kernel/pass.h"

INLINE mask may_take(const pass *p, const bw_instruction *chi, int branch, int i)
{
    span condition = slot(p, chi->arg[0])[i];
    mask selects = branch == 1 ? v_ge(condition.neg_lo, v_zero()) : v_gt(condition.hi, v_zero());
    return selects & ~m_from_lanes(p->regularity[chi->arg[branch]].undefined, i);
}

INLINE bw_regularity only_in(bw_regularity r, bw_lanes lanes)
{
    return (bw_regularity){0, r.doubtful & lanes, r.rough & lanes};
}

static void forward_chi(const pass *p, const bw_instruction *chi)
{
    bw_lanes first = 0, second = 0, neither = 0;
    for (int i = 0; i < p->n; i++) {
        mask a = may_take(p, chi, 1, i), b = may_take(p, chi, 2, i);
        slot(p, chi->out)[i] = s_hull(s_select(a, slot(p, chi->arg[1])[i], s_empty()),
                                      s_select(b, slot(p, chi->arg[2])[i], s_empty()));
        neither |= m_lanes(~(a | b), i);
        first |= m_lanes(v_ge(slot(p, chi->arg[0])[i].neg_lo, v_zero()), i);
        second |= m_lanes(v_gt(slot(p, chi->arg[0])[i].hi, v_zero()), i);
    }
    bw_regularity own = {neither, neither, neither | (first & second)};
    bw_regularity branches = either(only_in(p->regularity[chi->arg[1]], first),
                                    only_in(p->regularity[chi->arg[2]], second));
    p->regularity[chi->out] = either(either(own, branches), p->regularity[chi->arg[0]]);
}

/* Returns the lanes in which no branch can give the value. */
static bw_lanes backward_chi(const pass *p, const bw_instruction *chi, bw_lanes lanes)
{
    bw_lanes refuted = 0;
    for (int i = 0; i < p->n; i++) {
        span z = slot(p, chi->out)[i], *condition = &slot(p, chi->arg[0])[i];
        mask wanted = m_from_lanes(lanes, i), can[3];
        for (int branch = 1; branch <= 2; branch++)
            can[branch] = may_take(p, chi, branch, i) &
                          s_is_inhabited(s_meet(z, slot(p, chi->arg[branch])[i]));
        refuted |= m_lanes(wanted & ~(can[1] | can[2]), i);
        for (int branch = 1; branch <= 2; branch++) {
            mask must = wanted & ~can[3 - branch];
            span *value = &slot(p, chi->arg[branch])[i];
            span side = branch == 1 ? s_between(-INFINITY, 0) : s_between(0, INFINITY);
            *value = s_select(must, s_meet(*value, z), *value);
            *condition = s_select(must, s_meet(*condition, side), *condition);
            p->pending[chi->arg[branch]] |= m_lanes(must, i);
        }
    }
    p->pending[chi->arg[0]] |= lanes;
    return refuted;
}

#endif
