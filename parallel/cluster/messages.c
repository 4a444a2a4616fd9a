#include "parallel/cluster/messages.h"

#include <string.h>
#include <time.h>

#include "core/base/error.h"

/* On a busy machine a yield gives up a whole time slice, and a nap does not. */
void bw_await_messages(unsigned rounds)
{
    enum { SPINS = 100, SHORT_NAPS = 1000, SHORT_NAP_NS = 20000, LONG_NAP_NS = 1000000 };
    if (rounds >= SPINS)
        nanosleep(&(struct timespec){0, rounds < SHORT_NAPS ? SHORT_NAP_NS : LONG_NAP_NS}, NULL);
}

/* The first rank that says so, or -1. */
static int first_to_say(const bw_transport *t, bool says_so)
{
    const bool *all = t->gather(t->context, &says_so, sizeof says_so);
    for (int rank = 0; rank < t->ranks; rank++)
        if (all[rank])
            return rank;
    return -1;
}

bool bw_anyone(const bw_transport *t, bool says_so) { return first_to_say(t, says_so) >= 0; }

bool bw_agree(const bw_transport *t, bool is_ok, bw_error *error)
{
    const int rank = first_to_say(t, !is_ok);
    if (rank < 0)
        return true;
    const bw_error mine = !is_ok && error ? *error : (bw_error){BW_SYSTEM_FAILURE, "it failed"};
    const bw_error *first = (const bw_error *)t->gather(t->context, &mine, sizeof mine) + rank;
    return rank == BW_LEADER ? bw_fail(error, first->code, "%s", first->message)
                             : bw_fail(error, first->code, "rank %d: %s", rank, first->message);
}

static void send_step(const bw_transport *t, int rank, const void *bytes, size_t size)
{
    t->send(t->context, &(bw_message){rank, BW_TAG_STEP, bytes, size});
}

static bw_message await_step(const bw_transport *t)
{
    bw_message message;
    for (unsigned rounds = 0; !t->receive(t->context, &message); rounds++)
        bw_await_messages(rounds);
    return message;
}

size_t bw_part_size(size_t size, size_t item_bytes)
{
    const size_t most = (BW_MESSAGE_BYTES / item_bytes + 1) * item_bytes;
    return size < most ? size : most;
}

void bw_tell_all(const bw_transport *t, const void *bytes, size_t size)
{
    for (size_t done = 0, part = 1; part; done += part) {
        part = bw_part_size(size - done, 1);
        for (int rank = 1; rank < t->ranks; rank++)
            send_step(t, rank, part ? (const char *)bytes + done : NULL, part);
    }
}

bool bw_listen(const bw_transport *t, bw_bytes *heard)
{
    bool ok = true;
    for (bw_message part; (part = await_step(t)).size;)
        ok = ok && bw_bytes_add(heard, part.bytes, part.size);
    return ok;
}

bool bw_take_parts(const bw_transport *t, bw_taker *take, void *context, bw_error *error)
{
    bool ok = true;
    for (int rank = 1; rank < t->ranks;) {
        send_step(t, rank, NULL, 0);
        const bw_message part = await_step(t);
        rank += part.size == 0;
        ok = ok && (part.size == 0 || take(context, part.bytes, part.size, error));
    }
    return ok;
}

void bw_hand_in(const bw_transport *t, const void *bytes, size_t size)
{
    await_step(t);
    send_step(t, BW_LEADER, bytes, size);
}
