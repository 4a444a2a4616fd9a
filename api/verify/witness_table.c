#include "api/verify/witness_table.h"

#include <stdlib.h>
#include <string.h>

/* A key belongs to one set of this many entries, which has the newest first. */
enum { WAYS = 4, TABLE_BYTES = 1 << 25 };

static double *set_of(const bw_witness_table *t, double key)
{
    return t->entries + (uint64_t)key % t->sets * WAYS * t->length;
}

void bw_witness_table_add(bw_witness_table *t, const double *numbers, size_t count)
{
    const size_t bytes = t->length * sizeof *numbers;
    if (!t->entries && bytes) {
        t->sets = TABLE_BYTES / (WAYS * bytes) + 1;
        t->entries = bw_allocate_lazily(t->sets * WAYS, bytes);
    }
    for (; t->entries && count >= t->length; count -= t->length, numbers += t->length)
        if (numbers[0] > 0 && numbers[0] < 0x1p53) {
            double *set = set_of(t, numbers[0]);
            memmove(set + t->length, set, (WAYS - 1) * bytes);
            memcpy(set, numbers, bytes);
        }
}

const double *bw_witness_table_find(const bw_witness_table *t, double key)
{
    for (size_t way = 0; t->entries && way < WAYS; way++)
        if (set_of(t, key)[way * t->length] == key)
            return set_of(t, key) + way * t->length + 1;
    return NULL;
}

void bw_witness_table_free(bw_witness_table *t) { free(t->entries); }
