#include "parallel/cluster/work_message.h"

#include "parallel/cluster/messages.h"
#include "parallel/worker.h"

enum { MOST_RANKED = 64 };

/* A box, then its key, in a slot that keeps the next box aligned. */
static size_t entry_bytes(const bw_search *search)
{
    return search->problem->shape.bytes + sizeof(bw_interval);
}

/* Two boxes at least, since every other one is given. */
size_t bw_work_message_capacity(const bw_search *search)
{
    return bw_part_size(SIZE_MAX, entry_bytes(search)) + entry_bytes(search);
}

static char *pack(bw_search *search, char *end, bw_ranked entry)
{
    end = mempcpy(end, entry.box, search->problem->shape.bytes);
    bw_store_release(&search->workers[0]->store, entry.box);
    return mempcpy(end, &(bw_interval){entry.key, 0}, sizeof(bw_interval));
}

/* What is kept goes round the deque, and so stays in order. A long deque gives its oldest. */
static char *pack_from_pool(bw_search *search, char *end, int64_t room)
{
    const int64_t share = room / search->running + 1;
    bool gives = true;
    for (int i = 0; i < search->running; i++) {
        bw_deque *deque = &search->pool.deques[i];
        const int64_t size = bw_deque_size(deque), most = share < room ? share : room;
        const bool is_long = size > 2 * most;
        for (int64_t left = is_long ? most : size; left > 0; left--) {
            bw_box *box;
            bw_deque_owner_pop_oldest(deque, &box, 1);
            gives = is_long || !gives;
            room -= gives;
            if (gives)
                end = pack(search, end, (bw_ranked){INFINITY, box});
            else
                bw_deque_owner_push(deque, &box, 1);
        }
    }
    return end;
}

/* A box that the list has no memory to take back goes too, for which there is room. */
static char *pack_from_list(bw_search *search, char *end, int64_t room)
{
    bw_ranked best[2 * MOST_RANKED];
    int64_t count = 0;
    while (count < (int64_t)BW_COUNT(best) && count < room &&
           (best[count] = bw_coordinator_pop(&search->coordinator, 0)).box)
        count++;
    for (int64_t i = 0; i < count; i++)
        if (i % 2 ||
            !bw_coordinator_give(&search->coordinator, (int)(i / 2 % search->running), &best[i], 1))
            end = pack(search, end, best[i]);
    return end;
}

size_t bw_work_message_pack(bw_search *search, char *work)
{
    const int64_t room = (int64_t)(bw_work_message_capacity(search) / entry_bytes(search));
    return (size_t)((search->is_spreading ? pack_from_list : pack_from_pool)(search, work, room) -
                    work);
}

bool bw_work_message_unpack(bw_search *search, const char *work, size_t size)
{
    const size_t limit = search->budget.limit, count = size / entry_bytes(search);
    bw_store *store = &search->workers[0]->store;
    search->budget.limit = SIZE_MAX / 2;
    bool ok = bw_store_reserve(store, count);
    for (size_t i = 0; ok && i < count; i++, work += entry_bytes(search)) {
        bw_ranked entry = {
            .box = bw_store_clone(store, &search->problem->shape, (const bw_box *)work)};
        memcpy(&entry.key, work + search->problem->shape.bytes, sizeof entry.key);
        ok = bw_search_give(search, (int)(i % (size_t)search->running), entry);
    }
    search->budget.limit = limit;
    return ok;
}
