/* Where workers publish their nogoods for each other: a ring that no one locks or waits on.
 *
 * Each place has a sequence number, odd while it is written. A writer that finds its place busy
 * gives up, and a reader that sees the number change drops what it read. Losing a nogood loses only
 * time. Old ones are overwritten, so the memory is bounded. */
#ifndef BW_NOGOOD_RING_H
#define BW_NOGOOD_RING_H

#include <stdalign.h>
#include <stdatomic.h>

#include "strategies/trail/nogood.h"

enum { BW_NOGOOD_RING_PLACES = 512 };

typedef struct {
    size_t words;            /* of a nogood */
    _Atomic uint64_t *cells; /* by place: the sequence number, then the nogood */
    alignas(BW_CACHE_LINE) _Atomic uint64_t published;
} bw_nogood_ring;

bool bw_nogood_ring_init(bw_nogood_ring *ring, size_t words);
void bw_nogood_ring_free(bw_nogood_ring *ring);

void bw_nogood_ring_publish(bw_nogood_ring *ring, const bw_nogood *nogood);

/* Copies the next nogood after `cursor`, which starts at 0. Returns false if there is none. */
bool bw_nogood_ring_read(bw_nogood_ring *ring, uint64_t *cursor, bw_nogood *nogood);

#endif
