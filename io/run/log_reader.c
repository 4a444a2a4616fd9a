#include <errno.h>
#include <fcntl.h>
#include <inttypes.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

#include "core/base/error.h"
#include "io/run/frame.h"
#include "io/run/log.h"

enum { SECTOR = 512 };

/* Returns 1, or 0 if the file ends first, or -1. */
static int read_at(const bw_log_reader *reader, void *bytes, size_t size, uint64_t offset,
                   bw_error *error)
{
    const int cause = bw_read_all(reader->descriptor, bytes, size, offset);
    if (!cause || cause == ENODATA)
        return !cause;
    bw_fail_system(error, "read", reader->path, cause);
    return -1;
}

bool bw_log_damaged(const bw_log_reader *reader, const char *what, bw_error *error)
{
    return bw_fail(error, BW_BAD_INPUT, "%s: the run file is damaged: %s", reader->path, what);
}

bool bw_log_open(bw_log_reader *reader, const char *path, bool locks, bw_error *error)
{
    *reader = (bw_log_reader){-1, .path = strdup(path)};
    if (!reader->path)
        return bw_fail_memory(error);
    reader->descriptor =
        locks ? bw_log_lock(path, error) : open(path, O_RDONLY | O_CLOEXEC | O_NONBLOCK);
    if (reader->descriptor < 0 && locks)
        return false;
    reader->owner = locks ? getpid() : 0;
    struct stat status;
    if (reader->descriptor < 0 || fstat(reader->descriptor, &status))
        return bw_fail_system(error, "read", path, errno);
    reader->size = (uint64_t)status.st_size;
    bw_run_header header;
    int outcome = read_at(reader, &header, sizeof header, 0, error);
    if (outcome < 0)
        return false;
    if (outcome == 0 || memcmp(header.magic, BW_RUN_MAGIC, sizeof header.magic) != 0)
        return bw_fail(error, BW_BAD_INPUT, "%s is not a Boxwood run file; --snapshot makes one",
                       path);
    if (header.version > BW_RUN_VERSION)
        return bw_fail(
            error, BW_BAD_INPUT,
            "%s has format version %u, from a newer Boxwood; this one reads up to version %d", path,
            header.version, BW_RUN_VERSION);
    return (header.version > 0 && header.zero == 0) ||
           bw_log_damaged(reader, "its header is wrong", error);
}

void bw_log_reader_free(bw_log_reader *reader)
{
    bw_log_unlock(reader->descriptor, reader->owner);
    if (reader->descriptor >= 0)
        close(reader->descriptor);
    free(reader->path);
    free(reader->payload.at);
}

/* Whether some sector of the record reads as zeros, from the record's start or its own to its end:
 * what a block that never reached the disk does. */
static bool has_hole(const bw_log_reader *reader, uint64_t start, uint64_t end)
{
    static const char zeros[SECTOR];
    char sector[SECTOR];
    for (uint64_t at = start, next; at < end; at = next) {
        next = (at / SECTOR + 1) * SECTOR;
        const size_t size = (next < reader->size ? next : reader->size) - at;
        const bool is_telling = next <= reader->size || size >= sizeof(bw_frame);
        if (is_telling && read_at(reader, sector, size, at, NULL) > 0 &&
            !memcmp(sector, zeros, size))
            return true;
    }
    return false;
}

/* Past damage, the places of the records are unknown, so this tries every byte. A failure to read
 * counts as a commit. */
static bool has_commit_from(const bw_log_reader *reader, uint64_t start)
{
    const uint64_t type = BW_RECORD_COMMIT;
    char block[1 << 15];
    for (uint64_t at = start; at + sizeof(bw_frame) <= reader->size;
         at += sizeof block - sizeof(bw_frame) + 1) {
        const size_t size = reader->size - at < sizeof block ? reader->size - at : sizeof block;
        if (read_at(reader, block, size, at, NULL) <= 0)
            return true;
        for (const char *found = block, *last = block + size - sizeof(bw_frame);
             (found = memmem(found, (size_t)(block + size - found), &type, sizeof type)) &&
             found <= last;
             found++) {
            bw_frame frame;
            memcpy(&frame, found, sizeof frame);
            if (frame.frame_hash == bw_frame_hash(&frame, at + (uint64_t)(found - block)))
                return true;
        }
    }
    return false;
}

/* After a power failure, any blocks behind the last commit may be missing. That is a cut-off tail.
 * A hole with a commit behind it is damage, since a commit waits for its data. The same goes
 * for a gate that was torn as it was opened: it keeps the two fields that opening does not change.
 */
static int bad_checksum(const bw_log_reader *reader, const bw_frame *frame, uint64_t start,
                        uint64_t end, bw_error *error)
{
    const bool is_gate =
        bw_holds_pending_boxes(frame->type) && frame->payload_hash == XXH3_64bits("", 0);
    if ((is_gate || has_hole(reader, start, end)) && !has_commit_from(reader, start + 1))
        return 0;
    char what[100];
    snprintf(what, sizeof what, "the record at byte %" PRIu64 " fails its checksum", start);
    bw_log_damaged(reader, what, error);
    return -1;
}

int bw_log_read(bw_log_reader *reader, uint64_t *offset, bw_error *error)
{
    bw_frame frame;
    const uint64_t start = *offset, body = start + sizeof frame;
    int outcome = body <= reader->size ? read_at(reader, &frame, sizeof frame, start, error) : 0;
    /* A gate (io/run/gate.h) may have been read just as it was opened. */
    if (outcome > 0 && frame.frame_hash != bw_frame_hash(&frame, start))
        outcome = read_at(reader, &frame, sizeof frame, start, error);
    if (outcome <= 0)
        return outcome;
    if (frame.frame_hash != bw_frame_hash(&frame, start) || frame.type < BW_RECORD_MODEL ||
        frame.type > BW_RECORD_WITNESSES)
        return bad_checksum(reader, &frame, start, body, error);
    if (frame.size > reader->size - body)
        return 0;
    reader->payload.count = 0;
    if (!BW_RESERVE(reader->payload, frame.size + 1)) {
        bw_fail_memory(error);
        return -1;
    }
    outcome = read_at(reader, reader->payload.at, frame.size, body, error);
    if (outcome <= 0)
        return outcome;
    if (frame.payload_hash != XXH3_64bits(reader->payload.at, frame.size))
        return bad_checksum(reader, &frame, start, body + frame.size, error);
    reader->payload.count = frame.size;
    reader->payload.at[frame.size] = '\0';
    *offset = body + frame.size;
    return (int)frame.type;
}
