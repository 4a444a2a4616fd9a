#include "parallel/nogoods/nogood_ring.h"

#include <stdlib.h>

bool bw_nogood_ring_init(bw_nogood_ring *ring, size_t words)
{
    *ring = (bw_nogood_ring){words,
                             calloc(BW_NOGOOD_RING_PLACES * (1 + words), sizeof *ring->cells), 0};
    return ring->cells != NULL;
}

void bw_nogood_ring_free(bw_nogood_ring *ring) { free(ring->cells); }

static _Atomic uint64_t *place_of(bw_nogood_ring *ring, uint64_t ticket)
{
    return ring->cells + ticket % BW_NOGOOD_RING_PLACES * (1 + ring->words);
}

/* The words are released, so a reader that sees one of them sees the odd number before it. */
void bw_nogood_ring_publish(bw_nogood_ring *ring, const bw_nogood *nogood)
{
    const uint64_t ticket = atomic_fetch_add_explicit(&ring->published, 1, memory_order_relaxed);
    _Atomic uint64_t *place = place_of(ring, ticket);
    uint64_t sequence = atomic_load(place);
    if (sequence % 2 || sequence > 2 * ticket ||
        !atomic_compare_exchange_strong(place, &sequence, 2 * ticket + 1))
        return;
    for (size_t i = 0; i < ring->words; i++) {
        uint64_t word;
        memcpy(&word, (const char *)nogood + i * sizeof word, sizeof word);
        atomic_store_explicit(&place[1 + i], word, memory_order_release);
    }
    atomic_store_explicit(place, 2 * ticket + 2, memory_order_release);
}

bool bw_nogood_ring_read(bw_nogood_ring *ring, uint64_t *cursor, bw_nogood *nogood)
{
    const uint64_t published = atomic_load_explicit(&ring->published, memory_order_relaxed);
    if (published > *cursor + BW_NOGOOD_RING_PLACES)
        *cursor = published - BW_NOGOOD_RING_PLACES;
    while (*cursor < published) {
        const uint64_t ticket = (*cursor)++;
        _Atomic uint64_t *place = place_of(ring, ticket);
        if (atomic_load_explicit(place, memory_order_acquire) != 2 * ticket + 2)
            continue;
        for (size_t i = 0; i < ring->words; i++) {
            const uint64_t word = atomic_load_explicit(&place[1 + i], memory_order_acquire);
            memcpy((char *)nogood + i * sizeof word, &word, sizeof word);
        }
        if (atomic_load_explicit(place, memory_order_relaxed) == 2 * ticket + 2)
            return true;
    }
    return false;
}
