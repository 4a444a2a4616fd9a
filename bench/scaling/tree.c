#include "bench/scaling/tree.h"

#include <stdlib.h>

#include "core/base/rounding.h"
#include "parallel/worker.h"

typedef struct {
    bw_box *box;
    uint32_t number;
} entry;

typedef struct {
    bw_worker *worker;
    forest trees;
    BW_ARRAY(entry) stack;
} recorder;

static void add_box(recorder *r, bw_box *box)
{
    const size_t number = r->trees.children.count;
    require(number < UINT32_MAX, "the tree is too large to record");
    require(BW_PUSH(r->stack, (entry){box, (uint32_t)number}) && BW_PUSH(r->trees.first_child, 0) &&
                BW_PUSH(r->trees.children, 0),
            "out of memory");
}

static void add_root(void *context, const bw_box *box)
{
    recorder *r = context;
    require(bw_store_reserve(&r->worker->store, 1), "out of memory");
    add_box(r, bw_store_clone(&r->worker->store, &r->worker->search->task.problem->shape, box));
}

static void record_batch(recorder *r)
{
    bw_worker *w = r->worker;
    bw_box *boxes[BW_BATCH * BW_MAX_EXAMINED], *children[BW_MAX_CHILDREN];
    uint32_t numbers[BW_BATCH];
    int taken = 0;
    bw_lanes fresh = 0;
    for (; taken < BW_BATCH && r->stack.count; taken++) {
        boxes[taken] = r->stack.at[--r->stack.count].box;
        numbers[taken] = r->stack.at[r->stack.count].number;
        fresh |= (bw_lanes)(boxes[taken]->stage == BW_STAGE_FRESH) << taken;
    }
    require(bw_store_reserve(&w->store, (size_t)BW_BATCH * (BW_MAX_CHILDREN + BW_MAX_PIECES)),
            "out of memory");
    const int examined = taken + bw_examine(&w->examiner, boxes, fresh, boxes + taken);
    for (int i = 0; i < examined; i++) {
        if (i >= taken || boxes[i]->stage != BW_STAGE_OPEN) {
            bw_store_release(&w->store, boxes[i]);
            continue;
        }
        const int count = bw_branch_out(&w->examiner, boxes[i], children);
        r->trees.first_child.at[numbers[i]] = (uint32_t)r->trees.children.count;
        r->trees.children.at[numbers[i]] = (uint8_t)count;
        for (int k = 0; k < count; k++)
            add_box(r, children[k]);
    }
}

forest record_forest(bw_solver *solver)
{
    recorder r = {.worker = solver->run.search.workers[0]};
    bw_search_visit_pending(&solver->run.search, add_root, &r);
    r.trees.roots = r.stack.count;
    const bw_rounding nearest = bw_round_upward();
    while (r.stack.count)
        record_batch(&r);
    bw_round_restore(nearest);
    free(r.stack.at);
    return r.trees;
}

void forest_free(forest *trees)
{
    free(trees->first_child.at);
    free(trees->children.at);
}
