#include "core/kernel/kernel.h"

#include <stdlib.h>

BW_DECLARE_TABLES(bw_kernel);

const bw_kernel *bw_kernel_for(bw_isa isa)
{
#ifdef __x86_64__
    bool has_avx2 = __builtin_cpu_supports("avx2") && __builtin_cpu_supports("fma") &&
                    __builtin_cpu_supports("bmi2");
    bool has_avx512 =
        has_avx2 && __builtin_cpu_supports("avx512f") && __builtin_cpu_supports("avx512dq");
    if (has_avx512 && (isa == BW_ISA_AUTO || isa == BW_ISA_AVX512))
        return &bw_kernel_avx512;
    if (has_avx2 && (isa == BW_ISA_AUTO || isa == BW_ISA_AVX2))
        return &bw_kernel_avx2;
#endif
    return isa == BW_ISA_AUTO || isa == BW_ISA_PORTABLE ? &bw_kernel_portable : NULL;
}

bool bw_scratch_init(bw_scratch *scratch, size_t slots)
{
    /* Small tapes run in a part of the first-level cache. Large ones get 16 lanes a slot: two of
     * the widest vectors. After the slots come the variables' old widths, or a second
     * tape's slots. */
    enum { LANES_OF_LARGE = 16 };
    size_t large = 2 * slots * LANES_OF_LARGE * sizeof(bw_interval);
    scratch->slot_bytes = large > BW_PASS_BYTES ? large : BW_PASS_BYTES;
    scratch->slots = aligned_alloc(BW_CACHE_LINE, scratch->slot_bytes);
    scratch->regularity = bw_allocate(slots, sizeof *scratch->regularity);
    scratch->pending = bw_allocate(slots, sizeof *scratch->pending);
    return scratch->slots && scratch->regularity && scratch->pending;
}

void bw_scratch_free(bw_scratch *scratch)
{
    free(scratch->slots);
    free(scratch->regularity);
    free(scratch->pending);
    *scratch = (bw_scratch){0};
}
