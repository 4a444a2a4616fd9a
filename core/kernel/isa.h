/* The instruction sets that vector code is compiled for.
 *
 * A file of VECTOR_SOURCES in the Makefile is written once over core/kernel/lanes.h, and compiled
 * once for each set. It defines one table of functions, named FOR_THIS_ISA(table). Its header
 * declares them all with BW_DECLARE_TABLES, and picks one at run time with BW_TABLE_FOR. */
#ifndef BW_ISA_H
#define BW_ISA_H

typedef enum { BW_ISA_AUTO, BW_ISA_AVX512, BW_ISA_AVX2, BW_ISA_PORTABLE } bw_isa;

#define BW_DECLARE_TABLES(table) extern const table table##_avx512, table##_avx2, table##_portable

/* `isa` is a set that this processor can run, and not BW_ISA_AUTO. */
#ifdef __x86_64__
#define BW_TABLE_FOR(table, isa)              \
    ((isa) == BW_ISA_AVX512 ? &table##_avx512 \
     : (isa) == BW_ISA_AVX2 ? &table##_avx2   \
                            : &table##_portable)
#else
#define BW_TABLE_FOR(table, isa) ((void)(isa), &table##_portable)
#endif

#endif
