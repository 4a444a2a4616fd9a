#include "core/measure/plane.h"

/* The kept sides become whole numbers of up to this many bits, so that their sums are exact. */
enum { BITS = 44 };

void bw_plane_add_side(bw_plane *p, double side)
{
    p->squares += side * side;
    for (int i = 0; i < p->count; i++) {
        const double larger = bw_max(side, p->sides[i]);
        side = bw_min(side, p->sides[i]);
        p->sides[i] = larger;
    }
    if (p->count < BW_PLANE_TERMS)
        p->sides[p->count++] = side;
    else
        p->dropped += 0.5 * side;
}

void bw_plane_finish(bw_plane *p)
{
    const double largest = p->sides[0];
    int kept = 0;
    /* The ratio of the largest term of the sum to its result. */
    for (double cancellation = 1; largest > 1e-280 && largest < 1e280 && kept < p->count; kept++)
        if (!(p->sides[kept] > 0.02 * p->error && (cancellation *= largest / p->sides[kept]) < 1e8))
            break;
    for (int i = kept; i < p->count; i++)
        p->dropped += 0.5 * p->sides[i];
    p->count = kept;
    p->unit = kept ? ldexp(1, ilogb(largest) - BITS) : 1;
    for (int i = 0; i < kept; i++) {
        p->sides[i] = ceil(p->sides[i] / p->unit);
        p->dropped += p->unit;
    }
}

/* Encloses the formula, for a positive whole or half number s that is at most half the sum of the
 * sides. */
static bw_interval share_of_corner(const bw_plane *p, double s)
{
    double heights[1 << BW_PLANE_TERMS], signs[1 << BW_PLANE_TERMS], divisor = 1, sum = 0, size = 0;
    int terms = 1;
    heights[0] = s;
    signs[0] = 1;
    for (int i = 0; i < p->count; i++) {
        divisor *= (i + 1) * p->sides[i];
        for (int k = 0, before = terms; k < before; k++) {
            heights[terms] = heights[k] - p->sides[i];
            signs[terms] = -signs[k];
            terms += heights[terms] > 0 ? 1 : 0;
        }
    }
    for (int k = 0; k < terms; k++) {
        double power = heights[k];
        for (int i = 1; i < p->count; i++)
            power *= heights[k];
        sum += signs[k] * power;
        size += power;
    }
    /* Each operation errs by under 2^-52 of a number that is at most `size`. */
    const double error = (terms + 3 * p->count + 4) * 0x1p-51 * size / divisor;
    return bw_add(bw_point(sum / divisor), (bw_interval){error, error});
}

/* For t < 0, P(S <= t) <= exp(-6 t^2 / the sum of the squares), since a uniform law has tails no
 * heavier than a normal one of the same variance. This serves where many sides were dropped. */
static double bound_tail(const bw_plane *p, double t)
{
    if (!(t < 0 && p->squares > 0))
        return 1;
    const double z = -(6 * t * -t / p->squares), /* each step rounds toward a smaller z, and e^z */
        neg_exponential = -1 + z * (-1 + z * (-0.5 + z * (-0.166 + z * (-0.0416 + z * -0.00833))));
    return bw_min(1 / -neg_exponential, 0.5);
}

double bw_plane_share_below(const bw_plane *p, double t)
{
    t += p->error;
    const double reach = t + p->dropped,
                 by_tail = p->count == BW_PLANE_TERMS && t > -1e100 ? bound_tail(p, t) : 1;
    if (!p->count || !(fabs(reach) < INFINITY))
        return !(reach < 0);
    double half = 0;
    for (int i = 0; i < p->count; i++)
        half += 0.5 * p->sides[i];
    const double level = ceil(bw_min(bw_max(reach / p->unit, -2 * half), 2 * half));
    if (fabs(level) >= half)
        return level < 0 ? 0 : by_tail;
    const bw_interval corner = share_of_corner(p, half - fabs(level));
    return bw_min(bw_min(level <= 0 ? corner.hi : 1 + corner.neg_lo, by_tail), 1);
}
