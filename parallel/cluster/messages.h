/* What ranks say to each other over a transport, and the steps that all of them take together. */
#ifndef BW_MESSAGES_H
#define BW_MESSAGES_H

#include "boxwood.h"
#include "core/base/array.h"

enum { BW_LEADER = 0, BW_MESSAGE_BYTES = 1 << 20 };

typedef enum {
    /* lifelines.h */
    BW_TAG_REQUEST,  /* for boxes, to be answered at once */
    BW_TAG_ANSWER,   /* boxes, or none */
    BW_TAG_LIFELINE, /* a request that stands until it is met */
    BW_TAG_DONATION, /* the boxes that meet it */
    BW_TAG_RECEIPT,
    /* barrier.h */
    BW_TAG_CALL,
    /* news.h */
    BW_TAG_UPPER_BOUND,
    BW_TAG_GOAL,
    BW_TAG_FRONTIER,
    /* the steps below */
    BW_TAG_STEP
} bw_tag;

/* Waits a little: longer the more `rounds` have brought nothing. */
void bw_await_messages(unsigned rounds);

/* All ranks take each of these steps together, with no other message under way. */

/* Whether any rank says so. */
bool bw_anyone(const bw_transport *transport, bool says_so);

/* Whether all are ok. If not, each gets the error of the first that is not. */
bool bw_agree(const bw_transport *transport, bool is_ok, bw_error *error);

/* The leader tells, and the others listen. They get false if memory runs out. */
void bw_tell_all(const bw_transport *transport, const void *bytes, size_t size);
bool bw_listen(const bw_transport *transport, bw_bytes *heard);

/* The leader takes parts from each follower in turn, one at a time, so that they cannot flood it. A
 * follower's last part is an empty one. After a taker fails, it gets no more. bw_agree must follow.
 */
typedef bool bw_taker(void *context, const void *bytes, size_t size, bw_error *error);
bool bw_take_parts(const bw_transport *transport, bw_taker *take, void *context, bw_error *error);
void bw_hand_in(const bw_transport *transport, const void *bytes, size_t size);

/* How much of `size` bytes makes one part, of whole items. */
size_t bw_part_size(size_t size, size_t item_bytes);

#endif
