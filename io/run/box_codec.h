/* Pending boxes as a run file stores them. The bytes do not follow the layout of bw_box, so that
 * can change freely. A record says how many bytes of strategy state its boxes have, so new state
 * needs no new version of the format. docs/run-file.md lists the bytes. */
#ifndef BW_BOX_CODEC_H
#define BW_BOX_CODEC_H

#include "core/problem/box.h"
#include "io/run/log.h"

/* Appends to the payload of a BW_RECORD_PENDING, which starts empty. Returns false if memory runs
 * out. */
bool bw_encode_box(bw_bytes *payload, const bw_shape *shape, const bw_box *box);

/* Replaces `boxes` by those of the record that was read last, one after another. It refuses a box
 * that no search could have written. */
bool bw_decode_boxes(const bw_log_reader *reader, int record_type, const bw_shape *shape,
                     bw_bytes *boxes, bw_error *error);

#endif
