/* The bytes that the reader and the writer of a log share. */
#ifndef BW_FRAME_H
#define BW_FRAME_H

#include <stddef.h>
#include <stdint.h>

#include <xxhash.h>

#include "io/run/log.h"

_Static_assert(__BYTE_ORDER__ == __ORDER_LITTLE_ENDIAN__, "run files are little-endian");

#define BW_RUN_MAGIC "BOXWOOD\x1a"

typedef struct {
    char magic[8];
    uint32_t version, zero;
} bw_run_header;

typedef struct {
    uint64_t type, size, payload_hash, frame_hash;
} bw_frame;

/* Seeded with its place, so that a record cannot be dropped or moved unnoticed. A reserved
 * record has the hash of the commit that it becomes. */
static inline uint64_t bw_frame_hash(const bw_frame *frame, uint64_t offset)
{
    bw_frame hashed = *frame;
    hashed.type = frame->type == BW_RECORD_RESERVED ? BW_RECORD_COMMIT : frame->type;
    return XXH3_64bits_withSeed(&hashed, offsetof(bw_frame, frame_hash), offset);
}

#endif
