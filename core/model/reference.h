/* Every operator on MPFI intervals: slow, of any precision, and independent of the kernel.
 * It folds constants, and it is what the kernel is tested against. */
#ifndef BW_REFERENCE_H
#define BW_REFERENCE_H

#include <stdint.h>

#include <mpfi.h>

#include "core/base/interval.h"
#include "core/model/op.h"

/* MPFR keeps an exponent range and flags for each thread, which belong to the caller's program.
 * Use MPFR and MPFI between these two, which set the usual range and then put both back. */
typedef struct {
    mpfr_exp_t least, most;
    mpfr_flags_t flags;
} bw_mpfr_state;

bw_mpfr_state bw_reference_enter(void);
void bw_reference_leave(bw_mpfr_state callers);

/* Encloses op(x[0], x[1], ...) in `result`, which is none of the operands. Returns false, with
 * `result` unspecified, unless op is surely defined on the whole of its operands.
 * `exponent` is that of BW_ODD_POWER. */
bool bw_reference_apply(mpfi_ptr result, bw_op op, const mpfi_srcptr *x, uint32_t exponent);

/* Whether op, which is defined on these operands, is surely continuous there. */
bool bw_reference_is_continuous(bw_op op, const mpfi_srcptr *x, mpfi_srcptr result);

void bw_reference_set(mpfi_ptr result, bw_interval x);
bw_interval bw_reference_get(mpfi_srcptr x);

#endif
