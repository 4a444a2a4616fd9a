#include "api/session/keepsakes.h"

#include <stdlib.h>
#include <string.h>

enum { MOST_KEPT_WORDS = 1 << 21 };

void bw_keep(bw_keepsakes *k, bw_keepsake keepsake, const uint64_t *reason)
{
    if (k->reasons.count > MOST_KEPT_WORDS || !BW_RESERVE(k->reasons, k->words) ||
        !BW_PUSH(k->list, keepsake))
        return;
    memcpy(k->reasons.at + k->reasons.count, reason, k->words * sizeof *reason);
    k->reasons.count += k->words;
}

void bw_forget(bw_keepsakes *k, size_t i)
{
    const size_t last = --k->list.count;
    k->list.at[i] = k->list.at[last];
    memmove(bw_keepsake_reason(k, i), bw_keepsake_reason(k, last), k->words * sizeof(uint64_t));
    k->reasons.count -= k->words;
}

void bw_keepsakes_free(bw_keepsakes *k)
{
    free(k->list.at);
    free(k->reasons.at);
}
