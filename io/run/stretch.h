/* Records that other processes add to a run file (io/spool.h).
 *
 * They write side by side, so a kill may leave holes. But they write behind a gate: a frame that
 * claims more bytes than any file has, which a reader takes for a cut-off tail. When all are done,
 * the owner makes it an empty record. */
#ifndef BW_STRETCH_H
#define BW_STRETCH_H

#include "io/run/log.h"

/* The owner, before and after. The stretch starts at the log's position once the gate is shut. */
bool bw_log_shut_gate(bw_log_writer *log, bw_error *error);
bool bw_log_open_gate(bw_log_writer *log, uint64_t stretch_bytes, bw_error *error);

/* Another process, whose `spool` holds records from its first byte on. */
bool bw_log_pour(bw_log_writer *spool, bw_outfile *file, uint64_t position, bw_error *error);

#endif
