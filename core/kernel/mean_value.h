/* The mean-value form: over a box with centre c, f(x) lies in f(c) + J (x - c). */
#ifndef BW_KERNEL_MEAN_VALUE_H
#define BW_KERNEL_MEAN_VALUE_H

#include "core/kernel/sweeps.h"

/* Two passes side by side, whose tapes read the same variables. */
typedef struct {
    const bw_jacobian *jacobian;
    pass over_box, at_centre;
} expansion;

INLINE size_t expansion_slots(const bw_jacobian *jacobian)
{
    return (size_t)jacobian->slopes.slot_count + jacobian->values.slot_count;
}

INLINE expansion expansion_in(const bw_scratch *scratch, const bw_jacobian *jacobian, int n)
{
    expansion e = {jacobian, pass_in(scratch, &jacobian->slopes, n),
                   pass_in(scratch, &jacobian->values, n)};
    e.at_centre.slots = slot(&e.over_box, jacobian->slopes.slot_count);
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

/* Narrows the boxes of span i to where row r may be in `range`, and returns those in which it
 * cannot be.
 *
 * Where a slope has one sign, the term of its variable lies in `room` less all the other terms.
 * The sum bounds the total of the terms' bounds, so taking one back out bounds the others. */
INLINE mask narrow_by_mean_value(const expansion *e, size_t r, span range, mask is_usable,
                                 bw_box *const *boxes, int i)
{
    span sum = s_between(0, 0);
    BW_EACH_SLOPE (entry, e->jacobian, r)
        sum = s_add(sum, s_mul(slope_of(e, entry, i), offset_of(e, slot_of(e, entry), i)));
    is_usable &= v_lt(s_width(sum), v_infinity());
    const span room = s_meet(sum, s_sub(range, output_of(&e->at_centre, r, i)));
    mask is_inhabited = s_is_inhabited(room);
    BW_EACH_SLOPE (entry, e->jacobian, r) {
        const size_t v = slot_of(e, entry);
        const span slope = slope_of(e, entry, i), x = gather(boxes, entry->variable);
        const span term = s_mul(slope, offset_of(e, v, i));
        const span others = {sum.neg_lo - term.neg_lo, sum.hi - term.hi};
        const span reach =
            s_add(slot(&e->at_centre, v)[i], divide_one_sign(s_sub(room, others), slope));
        const span left = s_select(is_usable & ~s_has_zero(slope), s_meet(x, reach), x);
        is_inhabited &= s_is_inhabited(left);
        scatter(boxes, entry->variable, left);
    }
    return is_usable & ~is_inhabited;
}

#endif
