#include "parallel/cluster/cluster.h"

#include "parallel/machine/machine.h"
#include "parallel/worker.h"

/* A poll takes a microsecond or two. */
#define POLL_SECONDS 2e-4

bool bw_cluster_init(bw_cluster *c, bw_search *search, const bw_transport *transport)
{
    *c = (bw_cluster){transport, search, .is_called = true};
    search->cluster = c;
    /* The leader brings the limits to the first barrier. */
    if (transport->rank != BW_LEADER) {
        search->nodes = (bw_quota){.is_limited = search->nodes.is_limited};
        search->boxes =
            (bw_quota){.is_limited = search->boxes.is_limited || search->strategy->is_sampling};
    }
    bw_news_init(c);
    return bw_lifelines_init(c);
}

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

void bw_cluster_poll(bw_cluster *c)
{
    const double now = bw_now();
    if (now < c->next_poll)
        return;
    c->next_poll = now + POLL_SECONDS;
    read_to_work(c);
    bw_news_send(c, now);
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
        search->workers[i]->meter.on_shift += seconds;
        search->workers[i]->meter.idle += seconds;
    }
}

bool bw_cluster_pause(bw_cluster *c)
{
    for (unsigned rounds = 0;; rounds++) {
        rounds = bw_cluster_read_messages(c) ? 0 : rounds;
        bw_news_send(c, bw_now());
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
