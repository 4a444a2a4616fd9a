#include "core/model/reference.h"

bw_mpfr_state bw_reference_enter(void)
{
    const bw_mpfr_state callers = {mpfr_get_emin(), mpfr_get_emax(), mpfr_flags_save()};
    mpfr_set_emin(MPFR_EMIN_DEFAULT);
    mpfr_set_emax(MPFR_EMAX_DEFAULT);
    return callers;
}

void bw_reference_leave(bw_mpfr_state callers)
{
    mpfr_set_emin(callers.least);
    mpfr_set_emax(callers.most);
    mpfr_flags_restore(callers.flags, MPFR_FLAGS_ALL);
}

static int compare_lo(mpfi_srcptr x, long bound) { return mpfr_cmp_si(&x->left, bound); }
static int compare_hi(mpfi_srcptr x, long bound) { return mpfr_cmp_si(&x->right, bound); }
static bool has_zero(mpfi_srcptr x) { return compare_lo(x, 0) <= 0 && compare_hi(x, 0) >= 0; }

static bool crosses_branch_cut(mpfi_srcptr y, mpfi_srcptr x)
{
    return compare_lo(x, 0) < 0 && compare_lo(y, 0) < 0 && compare_hi(y, 0) >= 0;
}

static bool is_defined(bw_op op, const mpfi_srcptr *x)
{
    switch (op) {
    case BW_OPAQUE: return false;
    case BW_DIV: return !has_zero(x[1]);
    case BW_POW:
        return compare_lo(x[0], 0) > 0 || (compare_lo(x[0], 0) == 0 && compare_lo(x[1], 0) > 0);
    case BW_SQRT: return compare_lo(x[0], 0) >= 0;
    case BW_LOG2:
    case BW_LOG10:
    case BW_X_LN_X:
    case BW_LN: return compare_lo(x[0], 0) > 0;
    case BW_ASIN:
    case BW_ACOS: return compare_lo(x[0], -1) >= 0 && compare_hi(x[0], 1) <= 0;
    case BW_ACOSH: return compare_lo(x[0], 1) >= 0;
    case BW_ATANH: return compare_lo(x[0], -1) > 0 && compare_hi(x[0], 1) < 0;
    case BW_ATAN2: return !has_zero(x[0]) || !has_zero(x[1]);
    default: return true;
    }
}

typedef int corner_function(mpfr_ptr, mpfr_srcptr, mpfr_srcptr, mpfr_rnd_t);

/* For a function that is monotone in each operand while the other is held. */
static void hull_of_corners(mpfi_ptr result, corner_function *f, mpfi_srcptr x, mpfi_srcptr y)
{
    mpfr_t a, b, value;
    mpfr_init2(a, mpfi_get_prec(x));
    mpfr_init2(b, mpfi_get_prec(y));
    mpfr_init2(value, mpfi_get_prec(result));
    mpfr_set_inf(&result->left, 1);
    mpfr_set_inf(&result->right, -1);
    for (int corner = 0; corner < 4; corner++) {
        /* Adding zero turns -0 into +0, which is the real number 0 to atan2 and pow. */
        mpfr_set_zero(value, 1);
        mpfr_add(a, corner & 1 ? &x->right : &x->left, value, MPFR_RNDN);
        mpfr_add(b, corner & 2 ? &y->right : &y->left, value, MPFR_RNDN);
        f(value, a, b, MPFR_RNDD);
        mpfr_min(&result->left, &result->left, value, MPFR_RNDD);
        f(value, a, b, MPFR_RNDU);
        mpfr_max(&result->right, &result->right, value, MPFR_RNDU);
    }
    mpfr_clears(a, b, value, (mpfr_ptr)0);
}

static int sign_of(mpfr_ptr result, mpfr_srcptr x, mpfr_rnd_t direction)
{
    int sign = mpfr_cmp_si(x, 0);
    return mpfr_set_si(result, (sign > 0) - (sign < 0), direction);
}

static void increasing(mpfi_ptr result, int (*f)(mpfr_ptr, mpfr_srcptr, mpfr_rnd_t), mpfi_srcptr x)
{
    f(&result->left, &x->left, MPFR_RNDD);
    f(&result->right, &x->right, MPFR_RNDU);
}

static void erfc_of(mpfi_ptr result, mpfi_srcptr x)
{
    mpfr_erfc(&result->left, &x->right, MPFR_RNDD);
    mpfr_erfc(&result->right, &x->left, MPFR_RNDU);
}

/* It is convex. So it is greatest at an end; and so is it least, unless its slope ln x + 1 changes
 * sign, which is at the minimum -1/e. */
static void x_ln_x(mpfi_ptr result, mpfi_srcptr x)
{
    mpfi_t logs[2];
    bool may_turn = true;
    for (int i = 0; i < 2; i++) {
        mpfr_srcptr end = i ? &x->right : &x->left;
        mpfi_init2(logs[i], mpfi_get_prec(result));
        mpfr_log(&logs[i]->left, end, MPFR_RNDD);
        mpfr_log(&logs[i]->right, end, MPFR_RNDU);
        may_turn &= i ? compare_hi(logs[i], -1) >= 0 : compare_lo(logs[i], -1) <= 0;
        mpfr_mul(&logs[i]->left, &logs[i]->left, end, MPFR_RNDD);
        mpfr_mul(&logs[i]->right, &logs[i]->right, end, MPFR_RNDU);
    }
    mpfr_min(&result->left, &logs[0]->left, &logs[1]->left, MPFR_RNDD);
    mpfr_max(&result->right, &logs[0]->right, &logs[1]->right, MPFR_RNDU);
    if (may_turn) {
        mpfr_set_si(&result->left, -1, MPFR_RNDN);
        mpfr_exp(&result->left, &result->left, MPFR_RNDU);
        mpfr_neg(&result->left, &result->left, MPFR_RNDD);
    }
    mpfi_clear(logs[0]);
    mpfi_clear(logs[1]);
}

static void choose(mpfi_ptr result, const mpfi_srcptr *x)
{
    if (compare_hi(x[0], 0) <= 0)
        mpfi_set(result, x[1]);
    else if (compare_lo(x[0], 0) > 0)
        mpfi_set(result, x[2]);
    else
        mpfi_union(result, x[1], x[2]);
}

static void angle(mpfi_ptr result, mpfi_srcptr y, mpfi_srcptr x)
{
    if (crosses_branch_cut(y, x)) {
        mpfr_const_pi(&result->right, MPFR_RNDU);
        mpfr_neg(&result->left, &result->right, MPFR_RNDD);
    } else {
        hull_of_corners(result, mpfr_atan2, y, x);
    }
}

enum { TAME_EXPONENT = 4096 };

/* MPFI reduces an angle at the precision of its exponent, which is too slow far beyond doubles. */
static bool is_tame_angle(mpfi_srcptr x)
{
    return mpfr_cmp_si_2exp(&x->left, -1, TAME_EXPONENT) > 0 &&
           mpfr_cmp_si_2exp(&x->right, 1, TAME_EXPONENT) < 0;
}

static int (*const unary[BW_OP_COUNT])(mpfi_ptr, mpfi_srcptr) = {
    [BW_NEG] = mpfi_neg,     [BW_SQR] = mpfi_sqr,     [BW_SQRT] = mpfi_sqrt,
    [BW_ABS] = mpfi_abs,     [BW_EXP] = mpfi_exp,     [BW_LN] = mpfi_log,
    [BW_SIN] = mpfi_sin,     [BW_COS] = mpfi_cos,     [BW_TAN] = mpfi_tan,
    [BW_ASIN] = mpfi_asin,   [BW_ACOS] = mpfi_acos,   [BW_ATAN] = mpfi_atan,
    [BW_SINH] = mpfi_sinh,   [BW_COSH] = mpfi_cosh,   [BW_TANH] = mpfi_tanh,
    [BW_ASINH] = mpfi_asinh, [BW_ACOSH] = mpfi_acosh, [BW_ATANH] = mpfi_atanh,
};

/* MPFI expects a zero bound to be +0 on the left and -0 on the right. */
static void normalise_zeros(mpfi_ptr x)
{
    if (mpfr_zero_p(&x->left))
        mpfr_set_zero(&x->left, 1);
    if (mpfr_zero_p(&x->right))
        mpfr_set_zero(&x->right, -1);
}

/* MPFI is as slow on an angle whose exponent is hugely negative. Returns x, or a wider interval. */
static mpfi_srcptr without_tiny_bounds(mpfi_ptr spare, mpfi_srcptr x)
{
    const bool is_tiny[] = {mpfr_regular_p(&x->left) && mpfr_get_exp(&x->left) < -TAME_EXPONENT,
                            mpfr_regular_p(&x->right) && mpfr_get_exp(&x->right) < -TAME_EXPONENT};
    if (!is_tiny[0] && !is_tiny[1])
        return x;
    mpfi_set(spare, x);
    if (is_tiny[0])
        mpfr_set_si_2exp(&spare->left, -(compare_lo(x, 0) < 0), -TAME_EXPONENT, MPFR_RNDD);
    if (is_tiny[1])
        mpfr_set_si_2exp(&spare->right, compare_hi(x, 0) > 0, -TAME_EXPONENT, MPFR_RNDU);
    normalise_zeros(spare);
    return spare;
}

/* MPFI spends most of a sine on finding the quadrants. Doubles settle that for a modest angle that
 * is clear of the peaks: they err by far less than the margin. The cosine falls where x/pi has an
 * even floor, and the sine where x/pi - 1/2 has. */
static bool apply_if_monotone(mpfi_ptr result, bw_op op, mpfi_srcptr x)
{
    const double lo = mpfr_get_d(&x->left, MPFR_RNDN), hi = mpfr_get_d(&x->right, MPFR_RNDN),
                 shift = op == BW_SIN ? 0.5 : 0, piece = floor(lo / M_PI - shift - 1e-6);
    if (!(fabs(lo) < 1e6 && bw_min(fabs(lo), fabs(hi)) > 1e-100 &&
          hi / M_PI - shift + 1e-6 < piece + 1))
        return false;
    const bool falls = fmod(piece, 2) == 0;
    (op == BW_SIN ? mpfr_sin : mpfr_cos)(&result->left, falls ? &x->right : &x->left, MPFR_RNDD);
    (op == BW_SIN ? mpfr_sin : mpfr_cos)(&result->right, falls ? &x->left : &x->right, MPFR_RNDU);
    return true;
}

bool bw_reference_apply(mpfi_ptr result, bw_op op, const mpfi_srcptr *x, uint32_t exponent)
{
    if (!is_defined(op, x))
        return false;
    if ((op == BW_SIN || op == BW_COS || op == BW_TAN) && !is_tame_angle(x[0])) {
        mpfi_interv_si(result, -1, 1);
        return op != BW_TAN;
    }
    switch (op) {
    case BW_ADD: mpfi_add(result, x[0], x[1]); break;
    case BW_SUB: mpfi_sub(result, x[0], x[1]); break;
    case BW_MUL: mpfi_mul(result, x[0], x[1]); break;
    case BW_DIV: mpfi_div(result, x[0], x[1]); break;
    case BW_ODD_POWER:
        mpfr_pow_ui(&result->left, &x[0]->left, exponent, MPFR_RNDD);
        mpfr_pow_ui(&result->right, &x[0]->right, exponent, MPFR_RNDU);
        break;
    case BW_ONE: mpfi_set_ui(result, 1); break;
    case BW_POW: hull_of_corners(result, mpfr_pow, x[0], x[1]); break;
    case BW_MIN: hull_of_corners(result, mpfr_min, x[0], x[1]); break;
    case BW_MAX: hull_of_corners(result, mpfr_max, x[0], x[1]); break;
    case BW_SIGN: increasing(result, sign_of, x[0]); break;
    case BW_FLOOR: increasing(result, mpfr_rint_floor, x[0]); break;
    case BW_CEIL: increasing(result, mpfr_rint_ceil, x[0]); break;
    case BW_CBRT: increasing(result, mpfr_cbrt, x[0]); break;
    case BW_LOG2: increasing(result, mpfr_log2, x[0]); break;
    case BW_LOG10: increasing(result, mpfr_log10, x[0]); break;
    case BW_ERF: increasing(result, mpfr_erf, x[0]); break;
    case BW_ERFC: erfc_of(result, x[0]); break;
    case BW_X_LN_X: x_ln_x(result, x[0]); break;
    case BW_CHI: choose(result, x); break;
    case BW_ATAN2: angle(result, x[0], x[1]); break;
    case BW_SIN:
    case BW_COS:
        if (!apply_if_monotone(result, op, x[0]))
            unary[op](result, without_tiny_bounds(result, x[0]));
        break;
    case BW_TAN: unary[op](result, without_tiny_bounds(result, x[0])); break;
    default: unary[op](result, x[0]);
    }
    normalise_zeros(result);
    return !mpfi_nan_p(result) && (op != BW_TAN || mpfi_bounded_p(result));
}

bool bw_reference_is_continuous(bw_op op, const mpfi_srcptr *x, mpfi_srcptr result)
{
    if (op == BW_CHI)
        return compare_hi(x[0], 0) <= 0 || compare_lo(x[0], 0) > 0;
    if (op == BW_ATAN2)
        return !crosses_branch_cut(x[0], x[1]);
    return !bw_ops[op].jumps || mpfr_equal_p(&result->left, &result->right);
}

void bw_reference_set(mpfi_ptr result, bw_interval x)
{
    mpfr_set_d(&result->left, bw_lo(x), MPFR_RNDD);
    mpfr_set_d(&result->right, x.hi, MPFR_RNDU);
    normalise_zeros(result);
}

bw_interval bw_reference_get(mpfi_srcptr x)
{
    return bw_between(mpfr_get_d(&x->left, MPFR_RNDD), mpfr_get_d(&x->right, MPFR_RNDU));
}
