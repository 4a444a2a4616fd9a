#include "strategies/branch/discrete.h"

#include <stdlib.h>

#include "strategies/branch/split.h"

/* How many of the sizes from `near` to `far` go into the part nearer to zero: those below the next
 * power of 4, or half of a range that is narrow for its size. */
static int64_t nearer_part(int64_t near, int64_t far)
{
    int64_t power = 4;
    while (power <= near)
        power *= 4;
    return far >= 2 * power ? power - near : (far - near + 1) / 2;
}

static int64_t last_below_by_magnitude(const bw_discrete *d, bw_places all)
{
    const int64_t lo = d->least + all.first, hi = d->least + all.last;
    if (lo < 0 && hi >= 0)
        return -1 - d->least;
    return lo >= 0 ? all.first + nearer_part(lo, hi) - 1 : all.last - nearer_part(-hi, -lo);
}

static int64_t last_below_at_hole(bw_places all, uint64_t holes)
{
    const int64_t middle = all.first + (all.last - all.first) / 2;
    int64_t last_below = middle, distance = INT64_MAX;
    BW_EACH_LANE (hole, holes ? holes & bw_bits_of((bw_places){all.first, all.last - 1}) : 0)
        if (llabs((int64_t)hole - middle) < distance) {
            last_below = (int64_t)hole;
            distance = llabs(last_below - middle);
        }
    return last_below;
}

bw_halves bw_halve_discrete(const bw_discrete *d, bw_interval x, uint64_t holes)
{
    const bw_places all = bw_places_in(d, x);
    bw_halves halves = {x, x, bw_has_tail(d) && x.neg_lo > 0};
    if (all.first == all.last) {
        halves.lower.hi = bw_cut_point(x, 0.5);
        halves.upper.neg_lo = -halves.lower.hi;
        return halves;
    }
    const int64_t last_below =
        bw_has_tail(d) ? last_below_by_magnitude(d, all) : last_below_at_hole(all, holes);
    halves.lower.hi = bw_span_of(d, (bw_places){all.first, last_below}).hi;
    halves.upper.neg_lo = bw_span_of(d, (bw_places){last_below + 1, all.last}).neg_lo;
    return halves;
}

int bw_split_discrete(const bw_shape *shape, const bw_discrete *d, bw_store *store, bw_box *box,
                      bw_box **children)
{
    const bw_interval x = box->x[d->variable];
    const bw_places all = bw_places_in(d, x);
    box->stage = BW_STAGE_FRESH;
    children[0] = box;
    if (all.last <= all.first && !(bw_has_tail(d) && bw_reaches_tail(x) && bw_can_split(x, 0)))
        return 1;
    const bw_halves halves =
        bw_halve_discrete(d, x, d->hole_word == BW_NO_HOLES ? 0 : *bw_holes(shape, d, box));
    children[1] = bw_store_clone(store, shape, box);
    children[halves.is_upper_first]->x[d->variable] = halves.upper;
    children[!halves.is_upper_first]->x[d->variable] = halves.lower;
    return 2;
}
