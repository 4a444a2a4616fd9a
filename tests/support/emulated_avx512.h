/* Lets the AVX-512 code run on AVX2, so that it is tested on either: SIMDe supplies the
 * intrinsics, and each SLEEF call is made on the two halves. */
#include <immintrin.h>
#include <sleef.h>
#include <string.h>

#define SIMDE_ENABLE_NATIVE_ALIASES
#include <simde/x86/avx512.h>

#define BW_AVX512
#define BW_EMULATED
#define ISA BW_ISA_AVX2 /* what it needs */
#define ISA_NAME "avx512 (emulated)"
#define FOR_THIS_ISA(table) table##_emulated
#define SLEEF(name, ulps) in_halves_##name##_##ulps

#define __m512d simde__m512d /* NOLINT(bugprone-reserved-identifier) */

typedef union {
    simde__m512d whole;
    __m256d half[2];
} halves;

#define IN_HALVES(name, ulps)                                          \
    static inline simde__m512d SLEEF(name, ulps)(simde__m512d x)       \
    {                                                                  \
        halves h = {x};                                                \
        for (int i = 0; i < 2; i++)                                    \
            h.half[i] = Sleef_finz_##name##d4_##ulps##avx2(h.half[i]); \
        return h.whole;                                                \
    }

IN_HALVES(exp, u10)
IN_HALVES(log, u35)
IN_HALVES(log2, u10)
IN_HALVES(log10, u10)
IN_HALVES(exp2, u10)
IN_HALVES(exp10, u10)
IN_HALVES(erf, u10)
IN_HALVES(erfc, u15)
IN_HALVES(cbrt, u35)
IN_HALVES(sin, u35)
IN_HALVES(cos, u35)
IN_HALVES(tan, u35)
IN_HALVES(asin, u35)
IN_HALVES(acos, u35)
IN_HALVES(atan, u35)
IN_HALVES(sinh, u35)
IN_HALVES(cosh, u35)
IN_HALVES(tanh, u35)
IN_HALVES(asinh, u10)
IN_HALVES(acosh, u10)
IN_HALVES(atanh, u10)

static inline simde__m512d SLEEF(atan2, u35)(simde__m512d y, simde__m512d x)
{
    halves a = {y}, b = {x};
    for (int i = 0; i < 2; i++)
        a.half[i] = Sleef_finz_atan2d4_u35avx2(a.half[i], b.half[i]);
    return a.whole;
}
