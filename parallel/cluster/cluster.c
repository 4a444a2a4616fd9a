#include "parallel/cluster/cluster.h"

#include "parallel/cluster/barrier.h"
#include "parallel/machine/machine.h"
#include "parallel/worker.h"

/* A poll takes a microsecond or two. */
#define POLL_SECONDS 2e-4

void bw_cluster_free(bw_cluster *c)
{
    bw_news_free(&c->news);
    bw_lifelines_free(&c->lifelines);
}

void bw_cluster_send(bw_cluster *c, int rank, bw_tag tag, const void *bytes, size_t size)
{
    c->sent++;
    c->transport->send(c->transport->context, &(bw_message){rank, (int)tag, bytes, size});
}

void bw_cluster_send_to_all(bw_cluster *c, bw_tag tag, const void *bytes, size_t size)
{
    for (int rank = 0; rank < c->transport->ranks; rank++)
        if (rank != c->transport->rank)
            bw_cluster_send(c, rank, tag, bytes, size);
}

void bw_cluster_send_along_lifelines(bw_cluster *c, bw_tag tag, const void *bytes, size_t size)
{
    for (int step = 1; step < c->transport->ranks; step *= 2)
        bw_cluster_send(c, bw_lifeline(c->transport, step), tag, bytes, size);
}

/* Stops at a work message, whose bytes last only until the next message is received. */
static bool read_to_work(bw_cluster *c)
{
    const uint64_t before = c->received;
    bw_message message;
    while (!c->work.size && c->transport->receive(c->transport->context, &message)) {
        c->received++;
        if (message.tag == BW_TAG_CALL)
            c->is_called = true;
        else if (message.tag > BW_TAG_CALL)
            bw_news_read(c, &message);
        else if (message.size)
            c->work = message;
        else
            bw_lifelines_read(c, &message);
    }
    return c->received > before;
}

bool bw_cluster_read_messages(bw_cluster *c)
{
    bool has_messages = read_to_work(c);
    for (; c->work.size; read_to_work(c)) {
        bw_lifelines_read(c, &c->work);
        c->work.size = 0;
        has_messages = true;
    }
    return has_messages;
}

static void poll(bw_search *search)
{
    bw_cluster *c = search->peers_context;
    const double now = bw_now();
    if (now < c->next_poll)
        return;
    c->next_poll = now + POLL_SECONDS;
    read_to_work(c);
    bw_news_send(c);
    bw_lifelines_rebalance(c, now);
    if (c->work.size || c->is_called || c->lacks_memory || bw_lifelines_are_due(c, now))
        bw_search_pause(c->search);
}

static bool must_meet(bw_cluster *c)
{
    return c->is_called || c->lacks_memory || (atomic_load(&c->is_spent) && !c->sits_out) ||
           bw_search_needs_host(c->search);
}

static void idle(bw_search *search, unsigned rounds)
{
    const double began = bw_now();
    bw_await_messages(rounds);
    const double seconds = bw_now() - began;
    for (int i = 0; i < search->running; i++) {
        search->workers[i]->meter.working += seconds;
        search->workers[i]->meter.idle += seconds;
    }
}

/* Returns false once this rank has boxes to go on with, and true if all must meet at a barrier. */
static bool pass_boxes(bw_cluster *c)
{
    for (unsigned rounds = 0;; rounds++) {
        rounds = bw_cluster_read_messages(c) ? 0 : rounds;
        bw_news_send(c);
        if (must_meet(c))
            return true;
        if (!c->sits_out && bw_search_open_count(c->search)) {
            bw_lifelines_give(c);
            return false;
        }
        if (bw_lifelines_idle(c))
            return true;
        idle(c->search, rounds);
    }
}

static bw_resolution resolve(bw_search *search, bool can_go_on, bw_error *error)
{
    bw_cluster *c = search->peers_context;
    return can_go_on && !pass_boxes(c) ? BW_GO_ON_AT_ONCE : bw_cluster_barrier(c, error);
}

static void post(bw_search *search, const void *first, size_t first_size, const void *second,
                 size_t second_size)
{
    bw_news_post(&((bw_cluster *)search->peers_context)->news, first, first_size, second,
                 second_size);
}

/* Other ranks may have some of the limit left, so a barrier decides. */
static void spend(bw_search *search, bw_reason limit)
{
    (void)limit;
    atomic_store(&((bw_cluster *)search->peers_context)->is_spent, true);
    bw_search_pause(search);
}

bool bw_cluster_init(bw_cluster *c, bw_search *search, const bw_transport *transport)
{
    static const bw_peers ranks = {poll, post, spend, resolve};
    *c = (bw_cluster){transport, search, .is_called = true};
    search->peers = &ranks;
    search->peers_context = c;
    if (transport->rank != BW_LEADER) {
        /* The leader brings the limits to the first barrier. */
        search->nodes.left = search->boxes.left = 0;
        search->plan.total_boxes = 0;
        if (search->frontier->kind->follow)
            search->frontier->kind->follow(search->frontier);
    }
    bw_news_init(&c->news);
    return bw_lifelines_init(c);
}
