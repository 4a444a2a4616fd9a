/* Boxes on their way to another rank, each with its key. Call these at a pause. */
#ifndef BW_PARCEL_H
#define BW_PARCEL_H

#include "parallel/search.h"

/* In bytes. */
size_t bw_parcel_capacity(const bw_search *search);

/* Moves every other box of the best, or of the oldest, into the parcel, so that both ranks get
 * boxes of each size. It never takes the last. Returns the parcel's size. */
size_t bw_parcel_pack(bw_search *search, char *parcel);

/* The memory limit does not apply, since the boxes have no other home. Returns false if the
 * system has no memory. */
bool bw_parcel_unpack(bw_search *search, const char *parcel, size_t size);

#endif
