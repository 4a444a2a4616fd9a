/* Whatever should be rounded upward is rounded downward. */
#include <fenv.h>

#include "core/base/rounding.h"
#include "tests/differential/mutants/wrap.h"

WRAPS(bw_round_upward);

bw_rounding mutant(void)
{
    const bw_rounding saved = original();
    fesetround(FE_DOWNWARD);
    return saved;
}
