#include "parallel/cluster/work_message.h"

#include "parallel/cluster/messages.h"
#include "parallel/worker.h"

/* A box as it is in memory, since all ranks run one release. Then its key, in a slot that keeps the
 * next box aligned. */
static size_t entry_bytes(const bw_search *search)
{
    return search->task.problem->shape.bytes + sizeof(bw_interval);
}

/* Two boxes at least, since every other one is given. */
size_t bw_work_message_capacity(const bw_search *search)
{
    return bw_part_size(SIZE_MAX, entry_bytes(search)) + entry_bytes(search);
}

typedef struct {
    bw_search *search;
    char *end;
} packer;

static void pack(void *context, bw_ranked entry)
{
    packer *p = context;
    p->end = mempcpy(p->end, entry.box, p->search->task.problem->shape.bytes);
    p->end = mempcpy(p->end, &(bw_interval){entry.key, 0}, sizeof(bw_interval));
    bw_store_release(&p->search->workers[0]->store, entry.box);
}

size_t bw_work_message_pack(bw_search *search, char *message)
{
    packer p = {search, message};
    search->frontier->kind->give_away(
        search->frontier, (int64_t)(bw_work_message_capacity(search) / entry_bytes(search)), pack,
        &p);
    return (size_t)(p.end - message);
}

bool bw_work_message_unpack(bw_search *search, const char *message, size_t size)
{
    const bw_shape *shape = &search->task.problem->shape;
    const size_t limit = search->budget.limit, count = size / entry_bytes(search);
    bw_store *store = &search->workers[0]->store;
    search->budget.limit = SIZE_MAX / 2;
    bool ok = bw_store_reserve(store, count);
    for (size_t i = 0; ok && i < count; i++, message += entry_bytes(search)) {
        bw_ranked entry = {.box = bw_store_clone(store, shape, (const bw_box *)message)};
        memcpy(&entry.key, message + shape->bytes, sizeof entry.key);
        ok = search->frontier->kind->add(search->frontier, (int)(i % (size_t)search->running),
                                         &entry, 1);
    }
    search->budget.limit = limit;
    return ok;
}
