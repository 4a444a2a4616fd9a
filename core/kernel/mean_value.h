/* The mean-value form: over a box with centre c, f(x) lies in f(c) + J (x - c). */
#ifndef BW_KERNEL_MEAN_VALUE_H
#define BW_KERNEL_MEAN_VALUE_H

#include "core/kernel/sweeps.h"

/* Two passes side by side, whose tapes read the same variables. */
typedef struct {
    const bw_jacobian *jacobian;
    pass over_box, at_centre;
    /* Has the variables again, to be narrowed. Those of `over_box` must stay, since a slope may be
     * one of them. */
    pass narrowed;
} expansion;

INLINE size_t expansion_slots(const bw_jacobian *jacobian)
{
    return (size_t)jacobian->slopes.slot_count + jacobian->values.slot_count +
           jacobian->values.variables.count;
}

INLINE expansion expansion_in(const bw_scratch *scratch, const bw_jacobian *jacobian, int n)
{
    expansion e = {jacobian, pass_in(scratch, &jacobian->slopes, n),
                   pass_in(scratch, &jacobian->values, n), pass_in(scratch, &jacobian->values, n)};
    e.at_centre.slots = slot(&e.over_box, jacobian->slopes.slot_count);
    e.narrowed.slots = slot(&e.at_centre, jacobian->values.slot_count);
    return e;
}

/* Evaluates J over the variables that are loaded, and f at their centres. Returns the lanes in
 * which the form holds: the box is bounded, and f is defined and continuous on it. */
static bw_lanes expand(const expansion *e)
{
    const int n = e->over_box.n;
    bw_lanes unusable = 0;
    for (size_t v = 0; v < e->jacobian->values.variables.count; v++) {
        const span *x = slot(&e->over_box, v);
        span *centre = slot(&e->at_centre, v);
        for (int i = 0; i < n; i++) {
            const mask is_bounded = v_lt(s_magnitude(x[i]), v_infinity());
            const vec middle =
                v_keep(is_bounded, v_min(v_max(s_rough_middle(x[i]), -x[i].neg_lo), x[i].hi));
            centre[i] = (span){-middle, middle};
            slot(&e->narrowed, v)[i] = x[i];
            unusable |= m_lanes(~is_bounded, i);
        }
    }
    unusable |= sweep_forward(&e->over_box).rough;
    unusable |= sweep_forward(&e->at_centre).rough;
    return bw_first_lanes(n * LANES) & ~unusable;
}

INLINE span output_of(const pass *p, size_t output, int i)
{
    return slot(p, p->tape->outputs.at[output])[i];
}

INLINE span slope_of(const expansion *e, const bw_derivative *entry, int i)
{
    return entry->output == BW_CONSTANT_ENTRY ? s_set(entry->constant)
                                              : output_of(&e->over_box, entry->output, i);
}

/* One row has an entry for each slot, in their order. Several read every variable (kernel.h). */
INLINE size_t slot_of(const expansion *e, const bw_derivative *entry)
{
    return e->jacobian->rows == 1 ? (size_t)(entry - e->jacobian->entries.at) : entry->variable;
}

INLINE span offset_of(const expansion *e, size_t v, int i)
{
    return s_sub(slot(&e->over_box, v)[i], slot(&e->at_centre, v)[i]);
}

/* Encloses slope * (x - centre) and 0. As the second factor is made to hold 0, each bound is one of
 * two products. A NaN is from 0 * inf, and drops out. */
INLINE span term_of(span slope, span x, span centre)
{
    const vec zero = v_zero(), below = v_max(x.neg_lo + centre.hi, zero),
              above = v_max(x.hi + centre.neg_lo, zero);
    return (span){v_max(slope.neg_lo * above, v_max(slope.hi * below, zero)),
                  v_max(slope.neg_lo * below, v_max(slope.hi * above, zero))};
}

typedef struct {
    mask fails, is_nearly_linear;
} row_outcome;

/* Narrows the variables of span i to where row r may be in `range`. It fails where it cannot be.
 *
 * Where a slope has one sign, the term of its variable lies in `room` less all the other terms.
 * The sum bounds the total of the terms' bounds, so taking one back out bounds the others. */
INLINE row_outcome narrow_by_mean_value(const expansion *e, size_t r, span range, mask is_usable,
                                        int i)
{
    span sum = s_between(0, 0);
    vec bend = v_zero(); /* how much of the sum's width the doubt about the slopes can explain */
    BW_EACH_SLOPE (entry, e->jacobian, r) {
        const size_t v = slot_of(e, entry);
        const span slope = slope_of(e, entry, i), x = slot(&e->narrowed, v)[i];
        sum = s_add(sum, term_of(slope, x, slot(&e->at_centre, v)[i]));
        bend += s_width(slope) * s_width(x);
    }
    is_usable &= v_lt(s_width(sum), v_infinity());
    const span room = s_meet(sum, s_sub(range, output_of(&e->at_centre, r, i)));
    mask is_inhabited = s_is_inhabited(room);
    BW_EACH_SLOPE (entry, e->jacobian, r) {
        const size_t v = slot_of(e, entry);
        span *x = &slot(&e->narrowed, v)[i];
        const span slope = slope_of(e, entry, i), centre = slot(&e->at_centre, v)[i],
                   term = term_of(slope, *x, centre);
        const span others = {sum.neg_lo - term.neg_lo, sum.hi - term.hi};
        const span reach = s_add(centre, divide_one_sign(s_sub(room, others), slope));
        *x = s_select(is_usable & ~s_has_zero(slope), s_meet(*x, reach), *x);
        is_inhabited &= s_is_inhabited(*x);
    }
    return (row_outcome){is_usable & ~is_inhabited,
                         is_usable & v_le(bend, v_set(0.2) * s_width(sum))};
}

#endif
