#include "core/contract/shave.h"

#include "core/contract/slice.h"

enum { SLICES = BW_BATCH / BW_SHAVED_AT_ONCE };

static bw_lanes slices_of(int place) { return bw_first_lanes(SLICES) << place * SLICES; }

bool bw_shave(bw_propagator *p, bw_box *box, const uint32_t *variables, int count)
{
    const bw_shape *shape = &p->problem->shape;
    memset(p->stale, 0, shape->comparisons * sizeof *p->stale);
    for (int k = 0; k < count; k++) {
        double cuts[SLICES + 1];
        bw_slice_evenly(box->x[variables[k]], SLICES, cuts);
        for (int i = 0; i < SLICES; i++) {
            bw_box_copy(shape, p->slices[k * SLICES + i], box);
            p->slices[k * SLICES + i]->x[variables[k]] = bw_between(cuts[i], cuts[i + 1]);
        }
        bw_wake_readers(p, variables[k], slices_of(k));
    }
    const bw_lanes alive =
        bw_propagate_stale(p, bw_revise_hull, p->slices, bw_first_lanes(count * SLICES));
    for (int k = 0; k < count; k++) {
        const bw_lanes left = alive & slices_of(k);
        if (!left)
            return false;
        bw_box *hull = p->slices[__builtin_ctzll(left)];
        BW_EACH_LANE (lane, left & (left - 1))
            for (size_t v = 0; v < shape->variables; v++)
                hull->x[v] = bw_hull(hull->x[v], p->slices[lane]->x[v]);
        if (!bw_box_meet(shape, box, hull->x))
            return false;
    }
    return true;
}
