#include "io/run/gate.h"

#include "io/run/frame.h"
#include "io/spool.h"

static bool write_gate(bw_log_writer *log, uint64_t position, uint64_t size, bw_error *error)
{
    bw_frame frame = {BW_RECORD_PENDING, size, XXH3_64bits("", 0), 0};
    frame.frame_hash = bw_frame_hash(&frame, position);
    return bw_outfile_write_at(&log->out, &frame, sizeof frame, position, error);
}

bool bw_log_shut_gate(bw_log_writer *log, bw_error *error)
{
    const uint64_t gate = log->out.position;
    return write_gate(log, gate, INT64_MAX, error) &&
           bw_outfile_move_to(&log->out, gate + sizeof(bw_frame), error);
}

bool bw_log_open_gate(bw_log_writer *log, uint64_t extent_bytes, bw_error *error)
{
    const uint64_t start = log->out.position;
    return write_gate(log, start - sizeof(bw_frame), 0, error) &&
           bw_outfile_move_to(&log->out, start + extent_bytes, error);
}

bool bw_log_copy_out(bw_log_writer *spool, bw_outfile *file, uint64_t position, bw_error *error)
{
    bw_frame frame;
    for (uint64_t at = 0; at < spool->out.position; at += sizeof frame + frame.size) {
        if (!bw_spool_read_at(&spool->out, &frame, sizeof frame, at, error))
            return false;
        frame.frame_hash = bw_frame_hash(&frame, position + at);
        if (!bw_outfile_write_at(&spool->out, &frame, sizeof frame, at, error))
            return false;
    }
    return bw_spool_copy_out(&spool->out, file, position, error);
}
