#include "core/rounding.h"

#ifdef __x86_64__
#include <xmmintrin.h>

/* Doubles live in the SSE unit alone, and loading its register is much quicker than fesetround.
 * Both values mask every trap and clear flush-to-zero, which would break enclosures. */
enum { NEAREST = 0x1f80, UPWARD = 0x5f80 };

static unsigned current(void) { return _mm_getcsr(); }
static void install(unsigned control) { _mm_setcsr(control); }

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
