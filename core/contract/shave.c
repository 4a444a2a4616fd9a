#include "core/contract/shave.h"

#include "core/contract/slice.h"

enum { SLICES = BW_BATCH / BW_SHAVED_AT_ONCE };

static bw_lanes slices_of(int place) { return bw_first_lanes(SLICES) << place * SLICES; }

/* Returns the slices that it made, which are fewer for a variable with few values. */
static bw_lanes cut_slices(bw_propagator *p, const bw_box *box, uint32_t v, bw_box *const *slices)
{
    const bw_discrete *discrete = p->problem->discrete_of[v];
    const bw_places all = discrete ? bw_places_in(discrete, box->x[v]) : (bw_places){1, SLICES};
    const int64_t size = all.last - all.first + 1, count = size < SLICES ? size : SLICES;
    double cuts[SLICES + 1];
    bw_slice_evenly(box->x[v], SLICES, cuts);
    for (int i = 0; i < count; i++) {
        bw_box_copy(&p->problem->shape, slices[i], box);
        slices[i]->x[v] =
            discrete ? bw_span_of(discrete, (bw_places){all.first + size * i / count,
                                                        all.first + size * (i + 1) / count - 1})
                     : bw_between(cuts[i], cuts[i + 1]);
        slices[i]->x[v] = bw_meet(slices[i]->x[v], box->x[v]);
    }
    return bw_first_lanes((int)count);
}

static void punch_holes(bw_propagator *p, const bw_discrete *d, bw_box *box, bw_lanes left)
{
    if (d->hole_word == BW_NO_HOLES)
        return;
    uint64_t taken = 0;
    BW_EACH_LANE (lane, left)
        taken |= bw_bits_of(bw_places_in(d, p->slices[lane]->x[d->variable]));
    *bw_holes(&p->problem->shape, d, box) |= ~taken;
}

bool bw_shave(bw_propagator *p, bw_box *box, const uint32_t *variables, int count)
{
    const bw_shape *shape = &p->problem->shape;
    memset(p->stale, 0, shape->comparisons * sizeof *p->stale);
    bw_lanes made = 0;
    for (int k = 0; k < count; k++) {
        made |= cut_slices(p, box, variables[k], p->slices + (size_t)k * SLICES) << k * SLICES;
        bw_wake_readers(p, variables[k], slices_of(k));
    }
    const bw_lanes alive = bw_propagate_stale(p, bw_revise_hull, p->slices, made);
    for (int k = 0; k < count; k++) {
        const bw_lanes left = alive & slices_of(k);
        if (!left)
            return false;
        if (p->problem->discrete_of[variables[k]])
            punch_holes(p, p->problem->discrete_of[variables[k]], box, left);
        bw_box *hull = p->slices[__builtin_ctzll(left)];
        BW_EACH_LANE (lane, left & (left - 1))
            for (size_t v = 0; v < shape->variables; v++)
                hull->x[v] = bw_hull(hull->x[v], p->slices[lane]->x[v]);
        if (!bw_box_meet(shape, box, hull->x))
            return false;
    }
    return true;
}
