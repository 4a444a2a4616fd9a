#include "mpi/transport.h"

#include <limits.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <time.h>

#include <mpi.h>

#include "mpi/neighbours.h"

/* NOLINTBEGIN(clang-analyzer-optin.mpi.MPI-Checker): it does not know that MPI_Test ends a request
 */

/* MPI reads a message's bytes until its request is complete. */
typedef struct outgoing {
    struct outgoing *next;
    MPI_Request request;
    char bytes[];
} outgoing;

typedef struct {
    outgoing *sending;
    void *received, *gathered;
    int ranks;
} post;

static _Noreturn void give_up(const char *cause)
{
    fprintf(stderr, "boxwood: %s\n", cause);
    MPI_Abort(MPI_COMM_WORLD, 1);
    abort();
}

static void *resize(void *memory, size_t size)
{
    memory = realloc(memory, size + 1);
    if (!memory)
        give_up("out of memory");
    return memory;
}

static int count_of(size_t size)
{
    if (size > INT_MAX)
        give_up("a message is too long for MPI");
    return (int)size;
}

static bool is_done(MPI_Request *request)
{
    int flag;
    MPI_Test(request, &flag, MPI_STATUS_IGNORE);
    return flag;
}

/* MPI_Wait would spin, on a CPU that another rank may need. */
static void await(MPI_Request *request)
{
    enum { SPINS = 200, NAP_NS = 50000 };
    for (unsigned rounds = 0; !is_done(request); rounds++)
        if (rounds >= SPINS)
            nanosleep(&(struct timespec){0, NAP_NS}, NULL);
}

static void forget_sent(post *p)
{
    for (outgoing **link = &p->sending, *message; (message = *link);)
        if (is_done(&message->request)) {
            *link = message->next;
            free(message);
        } else {
            link = &message->next;
        }
}

static void send_message(void *context, const bw_message *message)
{
    post *p = context;
    outgoing *copy = resize(NULL, sizeof *copy + message->size);
    if (message->size)
        memcpy(copy->bytes, message->bytes, message->size);
    copy->next = p->sending;
    p->sending = copy;
    MPI_Isend(copy->bytes, count_of(message->size), MPI_BYTE, message->rank, message->tag,
              MPI_COMM_WORLD, &copy->request);
}

/* A probe may only fetch a message from the network, and the next one see it. */
static bool probe(MPI_Message *handle, MPI_Status *status)
{
    int has_come = false;
    for (int tries = 0; tries < 2 && !has_come; tries++)
        MPI_Improbe(MPI_ANY_SOURCE, MPI_ANY_TAG, MPI_COMM_WORLD, &has_come, handle, status);
    return has_come;
}

static bool receive_message(void *context, bw_message *message)
{
    post *p = context;
    MPI_Message handle;
    MPI_Status status;
    if (!probe(&handle, &status)) {
        forget_sent(p);
        return false;
    }
    int size;
    MPI_Get_count(&status, MPI_BYTE, &size);
    p->received = resize(p->received, (size_t)size);
    MPI_Mrecv(p->received, size, MPI_BYTE, &handle, MPI_STATUS_IGNORE);
    *message = (bw_message){status.MPI_SOURCE, status.MPI_TAG, p->received, (size_t)size};
    return true;
}

static const void *gather(void *context, const void *bytes, size_t size)
{
    post *p = context;
    p->gathered = resize(p->gathered, (size_t)p->ranks * size);
    MPI_Request request;
    MPI_Iallgather(bytes, count_of(size), MPI_BYTE, p->gathered, count_of(size), MPI_BYTE,
                   MPI_COMM_WORLD, &request);
    await(&request);
    return p->gathered;
}

bw_transport open_transport(int *count, char ***words)
{
    /* On a crowded machine Open MPI would give up the CPU at each poll of a busy rank. */
    setenv("OMPI_MCA_mpi_yield_when_idle", "0", 0);
    int level;
    MPI_Init_thread(count, words, MPI_THREAD_FUNNELED, &level);
    if (level < MPI_THREAD_FUNNELED)
        give_up("this MPI does not allow threads");
    post *p = resize(NULL, sizeof *p);
    *p = (post){0};
    MPI_Comm_size(MPI_COMM_WORLD, &p->ranks);
    bw_transport transport = {0,     p->ranks, share_machine(), p, send_message, receive_message,
                              gather};
    MPI_Comm_rank(MPI_COMM_WORLD, &transport.rank);
    return transport;
}

void close_transport(const bw_transport *transport)
{
    post *p = transport->context;
    for (outgoing *message = p->sending; message; message = message->next)
        await(&message->request);
    forget_sent(p);
    free(p->received);
    free(p->gathered);
    free(p);
    MPI_Finalize();
}

/* NOLINTEND(clang-analyzer-optin.mpi.MPI-Checker) */
