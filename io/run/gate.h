/* Records that other processes add to a run file (io/spool.h).
 *
 * They write side by side, so a kill may leave holes. But they write behind a gate: a frame that
 * claims more bytes than any file has, which a reader takes for a cut-off tail. When all are done,
 * the owner makes it an empty record. */
#ifndef BW_GATE_H
#define BW_GATE_H

#include "io/run/log.h"

/* For the owner, before and after the others write. The extent starts at the log's position once
 * the gate is shut. */
bool bw_log_shut_gate(bw_log_writer *log, bw_error *error);
bool bw_log_open_gate(bw_log_writer *log, uint64_t extent_bytes, bw_error *error);

/* For another process: copies the records of its spool to this position of the file. */
bool bw_log_copy_out(bw_log_writer *spool, bw_outfile *file, uint64_t position, bw_error *error);

#endif
