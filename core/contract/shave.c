#include "core/contract/shave.h"

#include "core/contract/slice.h"

enum { SLICES = BW_BATCH / BW_SHAVED_AT_ONCE };

static bw_lanes slices_of(int place) { return bw_first_lanes(SLICES) << place * SLICES; }

/* Returns the slices that it made, which are fewer for a variable with few values. */
static bw_lanes cut_slices(const bw_problem *problem, const bw_box *box, uint32_t v,
                           bw_box *const *slices)
{
    const bw_discrete *discrete = problem->discrete_of[v];
    const bw_places all = discrete ? bw_places_in(discrete, box->x[v]) : (bw_places){1, SLICES};
    const int64_t size = all.last - all.first + 1, count = size < SLICES ? size : SLICES;
    double cuts[SLICES + 1];
    bw_slice_evenly(box->x[v], SLICES, cuts);
    for (int i = 0; i < count; i++) {
        bw_box_copy(&problem->shape, slices[i], box);
        slices[i]->x[v] =
            discrete ? bw_span_of(discrete, (bw_places){all.first + size * i / count,
                                                        all.first + size * (i + 1) / count - 1})
                     : bw_between(cuts[i], cuts[i + 1]);
        slices[i]->x[v] = bw_meet(slices[i]->x[v], box->x[v]);
    }
    return bw_first_lanes((int)count);
}

/* Narrows the box to the hull of the slices that are left of one variable, and makes holes of the
 * values between them. Returns false if nothing remains. */
static bool keep_slices(const bw_problem *problem, bw_box *box, uint32_t variable,
                        bw_box *const *slices, bw_lanes left)
{
    const bw_shape *shape = &problem->shape;
    const bw_discrete *d = problem->discrete_of[variable];
    if (!left)
        return false;
    if (d && d->hole_word != BW_NO_HOLES) {
        uint64_t taken = 0;
        BW_EACH_LANE (lane, left)
            taken |= bw_bits_of(bw_places_in(d, slices[lane]->x[variable]));
        *bw_holes(shape, d, box) |= ~taken;
    }
    bw_box *hull = slices[__builtin_ctzll(left)];
    BW_EACH_LANE (lane, left & (left - 1))
        for (size_t v = 0; v < shape->variables; v++)
            hull->x[v] = bw_hull(hull->x[v], slices[lane]->x[v]);
    return bw_box_meet(shape, box, hull->x);
}

bool bw_shave(bw_propagator *p, bw_box *box, const uint32_t *variables, int count)
{
    bw_box **slices = bw_borrow_boxes(p, BW_BATCH);
    bw_change cuts[BW_SHAVED_AT_ONCE] = {0};
    bw_lanes made = 0;
    for (int k = 0; k < count; k++) {
        made |= cut_slices(p->problem, box, variables[k], slices + (size_t)k * SLICES)
                << k * SLICES;
        cuts[k] = (bw_change){variables[k], slices_of(k)};
    }
    const bw_lanes alive = bw_hc4_after(p, cuts, count, slices, made);
    bool is_left = true;
    for (int k = 0; is_left && k < count; k++)
        is_left = keep_slices(p->problem, box, variables[k], slices, alive & slices_of(k));
    bw_return_boxes(p, slices);
    return is_left;
}
