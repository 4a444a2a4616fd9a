/* Boxes on their way to another rank, each with its key. Call these at a pause. */
#ifndef BW_WORK_MESSAGE_H
#define BW_WORK_MESSAGE_H

#include "parallel/search.h"

/* In bytes. */
size_t bw_work_message_capacity(const bw_search *search);

/* Moves the boxes that the frontier gives away into the message, and returns its size. */
size_t bw_work_message_pack(bw_search *search, char *work);

/* The memory limit does not apply, since the boxes have no other home. Returns false if the
 * system has no memory. */
bool bw_work_message_unpack(bw_search *search, const char *work, size_t size);

#endif
