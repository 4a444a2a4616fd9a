#include "core/problem/discrete.h"

/* Every integer of a tail goes by the first. */
static int64_t counted(double integer)
{
    return (int64_t)bw_min(bw_max(integer, -BW_LARGEST_INTEGER), BW_LARGEST_INTEGER);
}

bool bw_discrete_init(bw_discrete *d, const bw_model *model, uint32_t variable)
{
    const bw_variable *v = &model->variables.at[variable];
    *d = (bw_discrete){variable, BW_NO_HOLES, .count = v->value_count};
    if (!v->value_count) {
        const double lo = ceil(bw_lo(v->domain)), hi = floor(v->domain.hi);
        d->hull = bw_between(lo == 0 ? 0 : lo, hi == 0 ? 0 : hi); /* no minus zero */
        d->least = counted(lo);
        d->count = counted(hi) - d->least + 1;
        return true;
    }
    d->members = bw_allocate(v->value_count, sizeof *d->members);
    d->is_rational = true;
    for (uint32_t i = 0; d->members && i < v->value_count; i++) {
        const bw_constant *member =
            bw_graph_constant(&model->graph, model->values.at[v->first_value + i]);
        d->members[i] = member->range;
        d->is_rational &= member->is_rational;
    }
    return d->members != NULL;
}

/* How many members lie below x; or, with `or_at`, may lie at or below it. */
static int64_t members_before(const bw_discrete *d, double x, bool or_at)
{
    int64_t low = 0, high = d->count;
    while (low < high) {
        const int64_t middle = (low + high) / 2;
        const bw_interval member = d->members[middle];
        const double end = or_at == d->is_rational ? member.hi : bw_lo(member);
        if (or_at ? end <= x : end < x)
            low = middle + 1;
        else
            high = middle;
    }
    return low;
}

bw_places bw_places_in(const bw_discrete *d, bw_interval x)
{
    if (d->members)
        return (bw_places){members_before(d, bw_lo(x), false), members_before(d, x.hi, true) - 1};
    x = bw_meet(d->hull, x);
    if (bw_is_empty(x))
        return (bw_places){0, -1};
    return (bw_places){counted(ceil(bw_lo(x))) - d->least, counted(floor(x.hi)) - d->least};
}

bw_interval bw_span_of(const bw_discrete *d, bw_places places)
{
    if (d->members)
        return bw_hull(d->members[places.first], d->members[places.last]);
    return bw_between(places.first == 0 ? bw_lo(d->hull) : (double)(d->least + places.first),
                      places.last == d->count - 1 ? d->hull.hi : (double)(d->least + places.last));
}

bw_interval bw_value_at(const bw_discrete *d, int64_t place, double x)
{
    const bw_interval span = bw_span_of(d, (bw_places){place, place});
    /* Each double in a tail is an integer. */
    return d->members || bw_is_point(span) ? span
                                           : bw_point(bw_min(bw_max(x, bw_lo(span)), span.hi));
}

bool bw_snap(const bw_shape *shape, const bw_discrete *d, bw_box *box)
{
    bw_places places = bw_places_in(d, box->x[d->variable]);
    if (d->hole_word != BW_NO_HOLES) {
        const uint64_t left = bw_bits_of(places) & ~*bw_holes(shape, d, box);
        places = left ? (bw_places){__builtin_ctzll(left), 63 - __builtin_clzll(left)}
                      : (bw_places){0, -1};
    }
    if (places.last < places.first)
        return false;
    box->x[d->variable] = bw_meet(box->x[d->variable], bw_span_of(d, places));
    return true;
}

int64_t bw_values_left(const bw_shape *shape, const bw_discrete *d, const bw_box *box)
{
    const bw_places places = bw_places_in(d, box->x[d->variable]);
    return d->hole_word == BW_NO_HOLES
               ? places.last - places.first + 1
               : __builtin_popcountll(bw_bits_of(places) & ~*bw_holes(shape, d, box));
}

int64_t bw_nearest_place(const bw_shape *shape, const bw_discrete *d, const bw_box *box, double x)
{
    const bw_interval range = box->x[d->variable];
    x = bw_min(bw_max(x, bw_lo(range)), range.hi);
    const bw_places around = bw_places_in(d, bw_point(x));
    const bw_places all = bw_places_in(d, range);
    int64_t below = around.last < all.first ? all.first : around.last,
            above = around.first > all.last ? all.last : around.first;
    const uint64_t holes = d->hole_word == BW_NO_HOLES ? 0 : *bw_holes(shape, d, box);
    while (holes && below > 0 && holes >> below & 1)
        below--;
    while (holes && above < d->count - 1 && holes >> above & 1)
        above++;
    const bw_interval between = bw_span_of(d, (bw_places){below, above});
    return x + between.neg_lo <= between.hi - x ? below : above;
}
