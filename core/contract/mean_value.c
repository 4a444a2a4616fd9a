#include "core/contract/mean_value.h"

/* Where a slope has one sign, the term of its variable lies in `room` less all the other terms.
 * The sum bounds the total of the terms' bounds, so taking one back out bounds the others. */
static bool narrow(const bw_jacobian *row, const bw_interval *outputs, bw_interval room,
                   const bw_box *centre, bw_box *box)
{
    bw_interval sum = bw_point(0);
    BW_EACH_SLOPE (entry, row, 0)
        sum = bw_add(sum, bw_mul(bw_slope(entry, outputs),
                                 bw_sub(box->x[entry->variable], centre->x[entry->variable])));
    if (!(bw_width(sum) < INFINITY))
        return true;
    bool is_inhabited = !bw_is_empty(bw_meet(sum, room));
    room = bw_meet(sum, room);
    BW_EACH_SLOPE (entry, row, 0) {
        const bw_interval slope = bw_slope(entry, outputs), at = centre->x[entry->variable];
        bw_interval *x = &box->x[entry->variable];
        if (bw_has_zero(slope) || !is_inhabited)
            continue;
        const bw_interval term = bw_mul(slope, bw_sub(*x, at)),
                          others = {sum.neg_lo - term.neg_lo, sum.hi - term.hi};
        *x = bw_meet(*x, bw_add(at, bw_divide(bw_sub(room, others), slope)));
        is_inhabited = !bw_is_empty(*x);
    }
    return is_inhabited;
}

bw_lanes bw_mean_value(bw_propagator *p, const bw_jacobian *row, bw_interval range,
                       bw_box *const *boxes, bw_lanes waiting)
{
    const bw_kernel *kernel = p->problem->kernel;
    bw_lanes refuted = 0;
    while (waiting) {
        bw_box *group[BW_BATCH];
        bw_interval values[BW_BATCH];
        int lane_of[BW_BATCH], count = bw_next_group(p, boxes, &waiting, group, lane_of);
        bw_lanes usable = bw_first_lanes(count);
        for (int i = 0; i < count; i++)
            BW_EACH_SLOPE (entry, row, 0) {
                const bw_interval x = group[i]->x[entry->variable];
                p->slices[i]->x[entry->variable] = bw_point(bw_is_bounded(x) ? bw_middle(x) : 0);
                usable &= ~((bw_lanes)!bw_is_bounded(x) << i);
            }
        if (usable)
            usable &= ~kernel->evaluate(&p->scratch, &row->slopes, group, usable, p->outputs).rough;
        if (usable)
            usable &= ~kernel->evaluate(&p->scratch, &row->values, p->slices, usable, values).rough;
        BW_EACH_LANE (i, usable)
            if (!narrow(row, p->outputs + i * row->slopes.outputs.count, bw_sub(range, values[i]),
                        p->slices[i], group[i]))
                refuted |= bw_lane(lane_of[i]);
    }
    return refuted;
}
