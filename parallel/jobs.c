#include "parallel/jobs.h"

#include <omp.h>

#include "core/base/rounding.h"
#include "parallel/worker.h"

static void do_part(bw_search *search, bw_job *job, void *context)
{
    const int index = omp_get_thread_num();
    const double began = bw_now();
    const bw_rounding callers = bw_round_nearest();
    job(context, index, omp_get_num_threads());
    bw_round_restore(callers);
    if (search->workers[index])
        bw_charge(&search->workers[index]->meter.working, began);
    const double done = bw_now();
#pragma omp barrier
    if (index == 0)
        bw_charge(&search->clock.waited, done);
}

void bw_search_share_out(bw_search *search, uint64_t items, bw_job *job, void *context)
{
    enum { FEW_BOUNDS = 4000 };
    if (items * search->task.problem->shape.variables < FEW_BOUNDS || !search->is_over) {
        job(context, 0, 1);
        return;
    }
#pragma omp parallel num_threads(search->running)
    do_part(search, job, context);
}
