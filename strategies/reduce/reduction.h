/* The reducers of one search, with their shares. Each function calls the member of the same name
 * in every reducer that has it (strategies/reduce/reducer.h). */
#ifndef BW_REDUCTION_H
#define BW_REDUCTION_H

#include "strategies/reduce/reducer.h"

/* In place of a worker's index: earlier runs and other ranks. */
enum { BW_ELSEWHERE = -1 };

typedef struct {
    const bw_reducer *reducer;
    bw_shares shares;
} bw_active_reducer;

typedef BW_ARRAY(bw_active_reducer) bw_reduction;

/* On failure the reduction must still be freed. It owns no box. */
bool bw_reduction_init(bw_reduction *reduction, const bw_task *task, int workers);
void bw_reduction_free(bw_reduction *reduction);

/* For each worker's own thread. */
void bw_reduction_add(const bw_reduction *reduction, int worker, const double *rows, size_t count);
int bw_reduction_hold(const bw_reduction *reduction, int worker, bw_box **boxes, int count);
bool bw_reduction_restore(const bw_reduction *reduction, int worker, bw_box *box);

/* At a pause, or outside the run. Without a reporter, finishing only notes that another rank has
 * taken the held boxes over. */
void bw_reduction_save(const bw_reduction *reduction, bw_box_visitor *visit, void *context);
size_t bw_held_count(const bw_reduction *reduction);
bool bw_reduction_finish(bw_reduction *reduction, bw_box_reporter *report, void *context);
static inline bool bw_reduction_is_finished(const bw_reduction *reduction)
{
    return reduction->count && reduction->at[0].shares.is_finished;
}
void bw_reduction_summarise(const bw_reduction *reduction, bw_box_source pending,
                            bw_summary *summary);
void bw_reduction_merge(const bw_reduction *reduction, bw_summary *sum, const bw_summary *part);

#endif
