/* One split in fifty loses a child. */
#include "strategies/branch/split.h"
#include "tests/differential/mutants/wrap.h"

WRAPS(bw_split);

int mutant(const bw_shape *shape, const bw_strategy *strategy, bw_store *store, bw_box *box,
           bw_box **children)
{
    static _Atomic unsigned splits;
    return original(shape, strategy, store, box, children) - (++splits % 50 == 0);
}
