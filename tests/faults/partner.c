#include "tests/faults/partner.h"

#include <pthread.h>
#include <stdatomic.h>

#include "tests/faults/sweep.h"

enum { RANKS = 2, MOST_MESSAGES = 1 << 16, MOST_BYTES = 1 << 23, ALIGNMENT = 16 };

/* All that one rank sends in a trial. */
typedef struct {
    bw_transport transport;
    bw_message messages[MOST_MESSAGES];
    _Atomic size_t sent;
    size_t read, bytes_used;
    _Alignas(ALIGNMENT) char bytes[MOST_BYTES], gathered[1 << 16];
    const void *offer;
} rank;

static rank ranks[RANKS];
static pthread_barrier_t barrier;
static pthread_t thread;
static bool is_started;

static void send_message(void *context, const bw_message *message)
{
    rank *from = context;
    if (from->sent == MOST_MESSAGES || message->size > MOST_BYTES - from->bytes_used)
        abort();
    char *copy = from->bytes + from->bytes_used;
    if (message->size)
        memcpy(copy, message->bytes, message->size);
    from->bytes_used += (message->size + ALIGNMENT - 1) / ALIGNMENT * ALIGNMENT;
    from->messages[from->sent] =
        (bw_message){from->transport.rank, message->tag, copy, message->size};
    from->sent++;
}

static bool receive_message(void *context, bw_message *message)
{
    rank *from = &ranks[context == ranks];
    if (from->read == from->sent)
        return false;
    *message = from->messages[from->read++];
    return true;
}

static const void *gather(void *context, const void *bytes, size_t size)
{
    rank *own = context;
    if (RANKS * size > sizeof own->gathered)
        abort();
    own->offer = bytes;
    pthread_barrier_wait(&barrier);
    for (size_t i = 0; i < RANKS; i++)
        memcpy(own->gathered + i * size, ranks[i].offer, size);
    pthread_barrier_wait(&barrier);
    return own->gathered;
}

static void *follow(void *transport)
{
    for (bw_solver *solver; (solver = bw_solver_join(transport)); bw_solver_free(solver))
        bw_solver_run(solver, NULL);
    return NULL;
}

void start_partner(bw_options *options)
{
    for (int i = 0; i < RANKS; i++) {
        ranks[i].transport =
            (bw_transport){i, RANKS, RANKS, &ranks[i], send_message, receive_message, gather};
        ranks[i].sent = ranks[i].read = ranks[i].bytes_used = 0;
    }
    assert_int_equal(pthread_barrier_init(&barrier, NULL, RANKS), 0);
    assert_int_equal(pthread_create(&thread, NULL, follow, &ranks[1].transport), 0);
    bw_options_use_transport(options, &ranks[0].transport);
    is_started = true;
}

void dismiss_partner(void)
{
    if (!is_started)
        return;
    bw_transport_dismiss(&ranks[0].transport);
    pthread_join(thread, NULL);
    pthread_barrier_destroy(&barrier);
    is_started = false;
}
