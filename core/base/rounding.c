#include "core/base/rounding.h"

#ifdef __x86_64__
#include <xmmintrin.h>

/* Doubles live in the SSE unit alone, and loading its register is much quicker than fesetround.
 * Both values mask every trap and clear flush-to-zero, which would break enclosures.
 * The upper half is for the x87, which strtod and long doubles follow: it rounds to nearest. */
enum { NEAREST = 0x037f1f80, UPWARD = 0x037f5f80 };

static unsigned short x87_control(void)
{
    unsigned short control;
    __asm__ volatile("fnstcw %0" : "=m"(control));
    return control;
}

static unsigned current(void) { return (unsigned)x87_control() << 16 | _mm_getcsr(); }

static void install_for_doubles(unsigned control) { _mm_setcsr(control & 0xffff); }

static void install(unsigned control)
{
    const unsigned short x87 = (unsigned short)(control >> 16);
    if (x87 != x87_control())
        __asm__ volatile("fldcw %0" : : "m"(x87));
    install_for_doubles(control);
}

#elif defined(__aarch64__)

enum { NEAREST = 0, UPWARD = 1 << 22 };

static unsigned current(void)
{
    unsigned long control;
    __asm__ volatile("mrs %0, fpcr" : "=r"(control));
    return (unsigned)control;
}

static void install(unsigned control)
{
    __asm__ volatile("msr fpcr, %0" : : "r"((unsigned long)control));
}

#else
#include <fenv.h>

enum { NEAREST = FE_TONEAREST, UPWARD = FE_UPWARD };

static unsigned current(void) { return (unsigned)fegetround(); }
static void install(unsigned control) { fesetround((int)control); }
#endif

#ifndef __x86_64__
#define install_for_doubles install
#endif

__attribute__((noinline)) static void switch_to(unsigned control)
{
    __asm__ volatile("" ::: "memory");
    install_for_doubles(control);
    __asm__ volatile("" ::: "memory");
}

__attribute__((noinline)) static bw_rounding exchange(unsigned control)
{
    __asm__ volatile("" ::: "memory");
    bw_rounding saved = {current()};
    install(control);
    __asm__ volatile("" ::: "memory");
    return saved;
}

bw_rounding bw_round_upward(void) { return exchange(UPWARD); }
bw_rounding bw_round_nearest(void) { return exchange(NEAREST); }
void bw_round_restore(bw_rounding saved) { exchange(saved.control); }
void bw_leave_upward(void) { switch_to(NEAREST); }
void bw_resume_upward(void) { switch_to(UPWARD); }
