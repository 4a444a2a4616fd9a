#include "core/relax/envelope.h"

bool bw_has_envelope(bw_op op)
{
    return op == BW_SQR || op == BW_ODD_POWER || op == BW_POW || op == BW_SQRT || op == BW_DIV ||
           op == BW_ABS || op == BW_EXP || op == BW_LN || op == BW_LOG2 || op == BW_LOG10 ||
           op == BW_X_LN_X || op == BW_SIN || op == BW_COS || op == BW_COSH || op == BW_SINH;
}

static bw_interval value_over(const bw_curve *c, bw_interval u)
{
    return c->op == BW_DIV ? bw_scalar_binary(c->scalar, BW_DIV, bw_point(1), u)
                           : bw_scalar_apply(c->scalar, c->op, (bw_interval[]){u, c->exponent, u},
                                             c->op == BW_ODD_POWER ? (uint32_t)c->exponent.hi : 0);
}

bw_interval bw_curve_at(const bw_curve *c, double u) { return value_over(c, bw_point(u)); }

/* Mostly just its sign, as the curve's kind gives it. That also covers the kink of abs. */
static bw_interval bend_of(const bw_curve *c)
{
    const bw_interval convex = {0, INFINITY}, concave = {INFINITY, 0}, u = c->operand,
                      k = c->exponent;
    const bw_interval by_sign = u.neg_lo <= 0 ? convex : u.hi <= 0 ? concave : bw_entire();
    switch (c->op) {
    case BW_SQRT:
    case BW_LN:
    case BW_LOG2:
    case BW_LOG10: return concave;
    case BW_POW:
        return k.hi < 0 || bw_lo(k) >= 1   ? convex
               : bw_lo(k) > 0 && k.hi <= 1 ? concave
                                           : bw_entire();
    case BW_DIV: return by_sign;
    case BW_ODD_POWER:
        return k.hi == 3 ? bw_times(bw_point(6), u)
                         : bw_times(bw_scale(k.hi, bw_point(k.hi - 1)),
                                    bw_scalar_apply(c->scalar, BW_ODD_POWER,
                                                    (bw_interval[]){u, u, u}, (uint32_t)k.hi - 2));
    case BW_SIN:
    case BW_COS: return bw_negate(c->range);
    case BW_SINH: return c->range;
    default: return convex;
    }
}

void bw_prepare_curve(bw_curve *c)
{
    if (c->op != BW_DIV && bw_ops[c->op].is_partial)
        c->operand.neg_lo = bw_min(c->operand.neg_lo, 0);
    c->range = bw_is_empty(c->operand) ? bw_empty() : value_over(c, c->operand);
    c->bend = bw_is_empty(c->range) ? bw_entire() : bend_of(c);
}

bw_interval bw_curve_preimage(const bw_curve *c, bw_interval z)
{
    bw_scalar *s = c->scalar;
    const bw_interval positive = bw_meet(z, bw_between(0, INFINITY));
    bw_interval u = bw_entire();
    if (c->op == BW_LN)
        u = bw_scalar_unary(s, BW_EXP, z);
    else if (c->op == BW_DIV && !bw_has_zero(z))
        u = bw_scalar_binary(s, BW_DIV, bw_point(1), z);
    else if (bw_is_empty(positive))
        return u;
    else if (c->op == BW_SQRT)
        u = bw_square(positive);
    else if (c->op == BW_EXP)
        u = bw_scalar_unary(s, BW_LN, positive);
    else if (c->op == BW_SQR || c->op == BW_ABS)
        u.neg_lo = u.hi = c->op == BW_SQR ? sqrt(z.hi) : z.hi;
    else if (c->op == BW_POW && bw_is_bounded(c->exponent) && !bw_has_zero(c->exponent))
        u = bw_scalar_binary(s, BW_POW, positive, bw_divide(bw_point(1), c->exponent));
    return bw_is_empty(u) ? bw_entire() : u;
}

/* Of the point u, at which the curve is f. It is unbounded or empty where there is none. */
static bw_interval slope_at(const bw_curve *c, bw_interval u, bw_interval f)
{
    bw_scalar *s = c->scalar;
    switch (c->op) {
    case BW_SQR: return bw_add(u, u);
    case BW_ABS: return bw_point(u.hi < 0 ? -1 : 1);
    case BW_EXP: return f;
    case BW_SIN: return bw_scalar_unary(s, BW_COS, u);
    case BW_COS: return bw_negate(bw_scalar_unary(s, BW_SIN, u));
    case BW_SINH: return bw_scalar_unary(s, BW_COSH, u);
    case BW_COSH: return bw_scalar_unary(s, BW_SINH, u);
    default: break;
    }
    if (u.hi == 0)
        return c->op == BW_ODD_POWER || (c->op == BW_POW && bw_lo(c->exponent) > 1) ? u
                                                                                    : bw_entire();
    switch (c->op) {
    case BW_SQRT: return bw_divide(bw_times(bw_point(0.5), f), u);
    case BW_DIV: return bw_negate(bw_divide(f, u));
    case BW_LN: return bw_divide(bw_point(1), u);
    case BW_X_LN_X: return bw_add(bw_divide(f, u), bw_point(1));
    case BW_LOG2:
    case BW_LOG10:
        return bw_divide(bw_divide(bw_point(1), u),
                         bw_scalar_unary(s, BW_LN, bw_point(c->op == BW_LOG2 ? 2 : 10)));
    default: return bw_divide(bw_times(c->exponent, f), u);
    }
}

static bw_interval signed_by(int sign, bw_interval x) { return sign > 0 ? x : bw_negate(x); }

/* By Taylor's theorem for g = sign * f about p, with d = u - p:
 *
 *     g(u) - s u  =  g(p) - s p + (g'(p) - s) d + g'' d^2 / 2.
 *
 * Where d has no bound, s is taken from that end of g'(p) for which the third term is harmless. */
bw_minorant bw_tangent(const bw_curve *c, int sign, double p)
{
    const bw_interval f = bw_curve_at(c, p), d = bw_sub(c->operand, bw_point(p));
    if (bw_is_empty(f) || !bw_is_bounded(f))
        return (bw_minorant){0, -INFINITY};
    const bw_interval slope = signed_by(sign, slope_at(c, bw_point(p), f));
    if (bw_is_empty(slope) || !bw_is_bounded(slope))
        return (bw_minorant){0, -INFINITY};
    const double s = d.hi > d.neg_lo ? bw_lo(slope) : slope.hi,
                 sag = bw_max(signed_by(sign, c->bend).neg_lo, 0);
    const bw_interval rest = bw_add(bw_add(signed_by(sign, f), bw_scale(-s, bw_point(p))),
                                    bw_times(bw_sub(slope, bw_point(s)), d));
    return (bw_minorant){s, -(rest.neg_lo + bw_times_ends(0.5 * sag, bw_square(d).hi))};
}

/* Between the ends, a distance h apart, g(u) - s u is below the lesser of its values there by at
 * most h^2 / 8 times the largest g''. An end at which a concave g is undefined may be a pole. */
bw_minorant bw_chord(const bw_curve *c, int sign, bool is_two_valued)
{
    const double ends[2] = {bw_lo(c->operand), c->operand.hi}, h = bw_width(c->operand);
    bw_interval g[2];
    for (int i = 0; i < 2; i++) {
        g[i] = h < INFINITY ? signed_by(sign, bw_curve_at(c, ends[i])) : bw_empty();
        if (c->op == BW_X_LN_X && ends[i] == 0) /* its limit */
            g[i] = bw_point(0);
        if (bw_is_empty(g[i]) || !bw_is_bounded(g[i]))
            return (bw_minorant){0, -INFINITY};
    }
    const double s = (g[1].hi - g[0].hi) / h,
                 bulge = is_two_valued ? 0 : bw_max(signed_by(sign, c->bend).hi, 0);
    if (!(fabs(s) < INFINITY))
        return (bw_minorant){0, -INFINITY};
    const double negated = bw_max(g[0].neg_lo + s * ends[0], g[1].neg_lo + s * ends[1]);
    return (bw_minorant){s, -(negated + bw_times_ends(bulge, h * h / 8))};
}
