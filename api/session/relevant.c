#include "api/session/relevant.h"

#include <stdlib.h>
#include <string.h>

enum { MOST_KEPT_WORDS = 1 << 21 };

void bw_keep(bw_relevant_store *k, bw_relevant_explanation explanation, const uint64_t *reason)
{
    if (k->reasons.count > MOST_KEPT_WORDS || !BW_RESERVE(k->reasons, k->words) ||
        !BW_PUSH(k->list, explanation))
        return;
    memcpy(k->reasons.at + k->reasons.count, reason, k->words * sizeof *reason);
    k->reasons.count += k->words;
}

void bw_forget(bw_relevant_store *k, size_t i)
{
    const size_t last = --k->list.count;
    k->list.at[i] = k->list.at[last];
    memmove(bw_relevant_reason(k, i), bw_relevant_reason(k, last), k->words * sizeof(uint64_t));
    k->reasons.count -= k->words;
}

void bw_relevant_store_free(bw_relevant_store *k)
{
    free(k->list.at);
    free(k->reasons.at);
}
