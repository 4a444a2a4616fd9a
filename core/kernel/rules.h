/* The forward and backward rule of each operator, on n spans (core/kernel/lanes.h). The forward
 * rule encloses z = op(x, y), and the backward rule narrows x and y to what can give a value in z.
 * Chi has three operands and lazy branches, and lives in chi.h. */
#ifndef BW_RULES_H
#define BW_RULES_H

#include "core/kernel/erf.h"
#include "core/kernel/logarithms.h"
#include "core/kernel/powers.h"
#include "core/kernel/tape.h"
#include "core/kernel/trigonometric.h"
#include "core/kernel/x_ln_x.h"

#define EACH(statement)           \
    for (int i = 0; i < n; i++) { \
        statement;                \
    }                             \
    return

/* What becomes of a product. */
typedef enum { STORED, MET, ADDED } product_use;

INLINE void scale_each(bool negates, bool is_point, bw_interval k, span *z, const span *x,
                       const span *addend, int n, product_use use)
{
    const vec lo = v_set(bw_lo(k)), hi = v_set(k.hi);
    for (int i = 0; i < n; i++) {
        const span a = negates ? s_negate(x[i]) : x[i],
                   product = is_point ? (span){a.neg_lo * hi, a.hi * hi} : s_scale(a, lo, hi);
        z[i] = use == MET     ? s_meet(z[i], product)
               : use == ADDED ? s_add(addend[i], product)
                              : product;
    }
}

/* Each case gets a loop of its own, with no test inside. */
INLINE void scale_all(bw_interval k, span *z, const span *x, const span *addend, int n,
                      product_use use)
{
    if (k.hi < 0 && bw_is_point(k))
        scale_each(true, true, bw_negate(k), z, x, addend, n, use);
    else if (k.hi < 0)
        scale_each(true, false, bw_negate(k), z, x, addend, n, use);
    else if (bw_is_point(k))
        scale_each(false, true, k, z, x, addend, n, use);
    else
        scale_each(false, false, k, z, x, addend, n, use);
}

/* If a backward pass may follow, stores a value twice: that pass narrows one, and compares it with
 * the other. */
#define TWICE(value)             \
    const span result = (value); \
    z[i] = result;               \
    if (!is_forward)             \
    z[n + i] = result

INLINE void forward_rule(const bw_instruction *instruction, span *z, const span *x, const span *y,
                         int n, bool is_forward)
{
    const uint32_t exponent = instruction->exponent;
    assume_some(n);
    const span k = s_set(instruction->constant);
    switch ((bw_op)instruction->op) { /* no default, so that the compiler names a forgotten one */
    case BW_CONSTANT: EACH(z[i] = k);
    case BW_ONE: EACH(z[i] = s_between(1, 1));
    case BW_OPAQUE: EACH(z[i] = s_between(-INFINITY, INFINITY));
    case BW_SHIFT: EACH(z[i] = s_add(x[i], k));
    case BW_REFLECT: EACH(z[i] = s_sub(k, x[i]));
    case BW_SCALE:
        if (is_forward && instruction->accumulates)
            scale_all(instruction->constant, z, x, y, n, ADDED);
        else
            scale_all(instruction->constant, z, x, y, n, STORED);
        return;
    case BW_ADD: EACH(z[i] = s_add(x[i], y[i]));
    case BW_SUB: EACH(z[i] = s_sub(x[i], y[i]));
    case BW_MUL: EACH(TWICE(s_mul(x[i], y[i])));
    case BW_DIV: EACH(TWICE(s_div(x[i], y[i])));
    case BW_SQR: EACH(TWICE(s_sqr(x[i])));
    case BW_ODD_POWER:
        EACH(TWICE(
            ((span){upper_odd_power(x[i].neg_lo, exponent), upper_odd_power(x[i].hi, exponent)})));
    case BW_SQRT: EACH(z[i] = s_sqrt(x[i]));
    case BW_ABS: EACH(z[i] = s_abs(x[i]));
    case BW_MIN: EACH(z[i] = s_min(x[i], y[i]));
    case BW_MAX: EACH(z[i] = s_negate(s_min(s_negate(x[i]), s_negate(y[i]))));
    case BW_SIGN: EACH(z[i] = s_sign(x[i]));
    case BW_FLOOR: EACH(z[i] = s_floor(x[i]));
    case BW_CEIL: EACH(z[i] = s_negate(s_floor(s_negate(x[i]))));
    case BW_POW: map_pow(z, x, y, n); break;
    case BW_EXP: map_exp(z, x, n); break;
    case BW_LN: map_ln(z, x, n); break;
    case BW_LOG2: map_log(2, z, x, n); break;
    case BW_LOG10: map_log(10, z, x, n); break;
    case BW_X_LN_X: map_x_ln_x(z, x, n); break;
    case BW_CBRT: map_sharp_cbrt(z, x, n); break;
    case BW_ERF: map_erf(z, x, n); break;
    case BW_ERFC: map_erfc(z, x, n); break;
    case BW_SIN: map_sin(z, x, n); break;
    case BW_COS: map_cos(z, x, n); break;
    case BW_TAN: map_tan(z, x, n); break;
    case BW_ASIN: map_asin(z, x, n); break;
    case BW_ACOS: map_acos(z, x, n); break;
    case BW_ATAN: map_atan(z, x, n); break;
    case BW_SINH: map_sinh(z, x, n); break;
    case BW_COSH: map_cosh(z, x, n); break;
    case BW_TANH: map_tanh(z, x, n); break;
    case BW_ASINH: map_asinh(z, x, n); break;
    case BW_ACOSH: map_acosh(z, x, n); break;
    case BW_ATANH: map_atanh(z, x, n); break;
    case BW_ATAN2: map_atan2(z, x, y, n); break;
    case BW_CHI:
    case BW_VARIABLE:
    case BW_NEG:
    case BW_OP_COUNT: return;
    }
    for (int i = 0; !is_forward && i < n; i++)
        z[n + i] = z[i];
}

/* tan on the part of z within (-pi/2, pi/2). */
static void map_principal_tan(span *x, const span *z, int n)
{
    const double edge = PI_LO / 2 * (1 - 0x1p-48); /* so that map_tan sees no pole */
    span inside[MAX_SPANS];
    assume_some(n);
    for (int i = 0; i < n; i++)
        inside[i] = (span){v_clamp(z[i].neg_lo, -edge, edge), v_clamp(z[i].hi, -edge, edge)};
    map_tan(x, inside, n);
    for (int i = 0; i < n; i++)
        x[i] = (span){v_select(v_gt(z[i].neg_lo, v_set(edge)), v_infinity(), x[i].neg_lo),
                      v_select(v_gt(z[i].hi, v_set(edge)), v_infinity(), x[i].hi)};
}

__attribute__((noinline)) static void backward_elementary(const bw_instruction *instruction,
                                                          const span *z, span *x, span *y, int n)
{
    span inverse[MAX_SPANS];
    assume_some(n);
    switch (instruction->op) {
    case BW_POW: narrow_pow(x, y, z, n); return;
    case BW_ATAN2: narrow_atan2(x, y, z, n); return;
    case BW_SIN: narrow_periodic(BW_SIN, x, z, n); return;
    case BW_COS: narrow_periodic(BW_COS, x, z, n); return;
    case BW_TAN: narrow_periodic(BW_TAN, x, z, n); return;
    case BW_X_LN_X: narrow_x_ln_x(x, z, n); return;
    case BW_ERF: narrow_erf(x, z, n); return;
    case BW_ERFC: narrow_erfc(x, z, n); return;
    case BW_CBRT:
        EACH(x[i] = s_meet(x[i],
                           (span){upper_odd_power(z[i].neg_lo, 3), upper_odd_power(z[i].hi, 3)}));
    case BW_COSH: map_acosh(inverse, z, n); EACH(x[i] = narrow_abs(x[i], inverse[i]));
    case BW_ODD_POWER: map_odd_root(inverse, z, instruction->exponent, n); break;
    case BW_EXP: map_ln(inverse, z, n); break;
    case BW_LN: map_exp(inverse, z, n); break;
    case BW_LOG2: map_antilog(2, inverse, z, n); break;
    case BW_LOG10: map_antilog(10, inverse, z, n); break;
    case BW_ASIN: map_sin(inverse, z, n); break;
    case BW_ACOS: map_cos(inverse, z, n); break;
    case BW_ATAN: map_principal_tan(inverse, z, n); break;
    case BW_SINH: map_asinh(inverse, z, n); break;
    case BW_TANH: map_atanh(inverse, z, n); break;
    case BW_ASINH: map_sinh(inverse, z, n); break;
    case BW_ACOSH: map_cosh(inverse, z, n); break;
    case BW_ATANH: map_tanh(inverse, z, n); break;
    default: return;
    }
    EACH(x[i] = s_meet(x[i], inverse[i]));
}

/* z lies within the forward value. */
INLINE void backward_rule(const bw_instruction *instruction, const span *z, span *restrict x,
                          span *restrict y, int n)
{
    const span k = s_set(instruction->constant);
    assume_some(n);
    switch (instruction->op) {
    case BW_CONSTANT:
    case BW_ONE: return;
    case BW_SHIFT: EACH(x[i] = s_meet(x[i], s_sub(z[i], k)));
    case BW_REFLECT: EACH(x[i] = s_meet(x[i], s_sub(k, z[i])));
    case BW_SCALE: scale_all(instruction->reciprocal, x, z, z, n, MET); return;
    case BW_ADD:
        EACH(span a = x[i]; x[i] = s_meet(a, s_sub(z[i], y[i]));
             y[i] = s_meet(y[i], s_sub(z[i], a)));
    case BW_SUB:
        EACH(span a = x[i]; x[i] = s_meet(a, s_add(z[i], y[i]));
             y[i] = s_meet(y[i], s_sub(a, z[i])));
    case BW_MUL:
        EACH(span a = x[i]; x[i] = narrow_factor(a, z[i], y[i]);
             y[i] = narrow_factor(y[i], z[i], a));
    case BW_DIV:
        EACH(x[i] = s_meet(x[i], s_mul(z[i], y[i])); y[i] = narrow_factor(y[i], x[i], z[i]));
    case BW_SQR: EACH(x[i] = narrow_abs(x[i], s_sqrt(z[i])));
    case BW_SQRT: EACH(x[i] = s_meet(x[i], s_sqr(z[i])));
    case BW_ABS: EACH(x[i] = narrow_abs(x[i], z[i]));
    case BW_MIN: EACH(x[i] = narrow_min(x[i], z[i], y[i]); y[i] = narrow_min(y[i], z[i], x[i]));
    case BW_MAX:
        EACH(span a = s_negate(x[i]); span b = s_negate(y[i]); span c = s_negate(z[i]);
             x[i] = s_negate(narrow_min(a, c, b)); y[i] = s_negate(narrow_min(b, c, a)));
    case BW_SIGN: EACH(x[i] = narrow_sign(x[i], z[i]));
    case BW_FLOOR: EACH(x[i] = narrow_floor(x[i], z[i]));
    case BW_CEIL: EACH(x[i] = s_negate(narrow_floor(s_negate(x[i]), s_negate(z[i]))));
    default: backward_elementary(instruction, z, x, y, n);
    }
}

#undef EACH
#undef TWICE
#endif
