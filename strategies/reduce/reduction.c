#include "strategies/reduce/reduction.h"

#include <stdlib.h>

#define ADDRESS_OF(name) &(name),
static const bw_reducer *const reducers[] = {BW_REDUCERS(ADDRESS_OF)};

#define EACH_WITH(member, r, reduction)                                                   \
    for (bw_active_reducer *r = (reduction)->at; /* NOLINT(bugprone-macro-parentheses) */ \
         (r) && (r) < (reduction)->at + (reduction)->count; (r)++)                        \
        if ((r)->reducer->member)

bool bw_reduction_init(bw_reduction *reduction, const bw_task *task, int workers)
{
    *reduction = (bw_reduction){0};
    if (!BW_RESERVE(*reduction, BW_COUNT(reducers)))
        return false;
    for (size_t i = 0; i < BW_COUNT(reducers); i++) {
        if (!reducers[i]->suits(task))
            continue;
        const size_t stride = (reducers[i]->share_bytes / BW_CACHE_LINE + 1) * BW_CACHE_LINE;
        char *memory = bw_allocate((size_t)workers + 1, stride);
        if (!memory)
            return false;
        reduction->at[reduction->count++] =
            (bw_active_reducer){reducers[i], {task, memory, stride, workers + 1, false}};
    }
    return true;
}

void bw_reduction_free(bw_reduction *reduction)
{
    EACH_WITH (free, r, reduction)
        for (int i = 0; i < r->shares.count; i++)
            r->reducer->free(bw_share_at(&r->shares, i));
    for (size_t i = 0; i < reduction->count; i++)
        free(reduction->at[i].shares.memory);
    free(reduction->at);
}

void bw_reduction_add(const bw_reduction *reduction, int worker, const double *rows, size_t count)
{
    EACH_WITH (add, r, reduction)
        r->reducer->add(r->shares.task, bw_share_at(&r->shares, worker + 1), rows, count);
}

int bw_reduction_hold(const bw_reduction *reduction, int worker, bw_box **boxes, int count)
{
    EACH_WITH (hold, r, reduction)
        count = count > 0 ? r->reducer->hold(r->shares.task, bw_share_at(&r->shares, worker + 1),
                                             boxes, count)
                          : count;
    return count;
}

/* At most one reducer of a search holds boxes, so a run file need not say whose they are. */
bool bw_reduction_restore(const bw_reduction *reduction, int worker, bw_box *box)
{
    EACH_WITH (restore, r, reduction)
        return r->reducer->restore(r->shares.task, bw_share_at(&r->shares, worker + 1), box);
    return true;
}

void bw_reduction_save(const bw_reduction *reduction, bw_box_visitor *visit, void *context)
{
    EACH_WITH (save, r, reduction)
        r->reducer->save(&r->shares, visit, context);
}

static void count_one(void *count, const bw_box *box) { *(size_t *)count += box != NULL; }

size_t bw_held_count(const bw_reduction *reduction)
{
    size_t count = 0;
    bw_reduction_save(reduction, count_one, &count);
    return count;
}

bool bw_reduction_finish(bw_reduction *reduction, bw_box_reporter *report, void *context)
{
    bool ok = true;
    EACH_WITH (finish, r, reduction) {
        ok = ok && (!report || r->reducer->finish(&r->shares, report, context));
        r->shares.is_finished = true;
    }
    return ok;
}

void bw_reduction_summarise(const bw_reduction *reduction, bw_box_source pending,
                            bw_summary *summary)
{
    EACH_WITH (summarise, r, reduction)
        r->reducer->summarise(&r->shares, pending, summary);
}

void bw_reduction_merge(const bw_reduction *reduction, bw_summary *sum, const bw_summary *part)
{
    EACH_WITH (merge, r, reduction)
        r->reducer->merge(sum, part);
}
