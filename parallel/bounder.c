#include "parallel/bounder.h"

#include "parallel/worker.h"

/* Keys are positive, and larger for lower bounds. Among boxes whose bounds hardly differ, the
 * larger go first: they give the local search new places to start from. */
static double key_of(const bw_problem *problem, const bw_box *box)
{
    const double lower = bw_max(bw_lower_bound(problem, box), -1e290);
    double size = 0;
    for (size_t v = 0; v < problem->stated; v++)
        size += 1 - 1 / (1 + bw_width(box->x[v]));
    return (lower < 0 ? 1 - lower : 1 / (1 + lower)) * (1 + 1e-10 * size / (double)problem->stated);
}

/* The best boxes, split if they are still worth it. */
static int take_best(bw_worker *w, bw_box **boxes)
{
    int count = 0;
    while (count < (int)w->search->plan.batch &&
           count + bw_most_children(&w->examiner) <= BW_BATCH) {
        bw_box *box = bw_worker_pop_ranked(w).box;
        if (!box)
            break;
        bw_review(&w->examiner.optimiser, box);
        if (box->stage == BW_STAGE_OPEN)
            count += bw_branch_out(&w->examiner, box, boxes + count);
        else
            boxes[count++] = box;
    }
    return count;
}

static void give_back(bw_worker *w, bw_box *const *boxes, int count)
{
    bw_ranking *spare = &w->diver.spare;
    for (int i = 0; i < count; i++)
        if (boxes[i]->stage == BW_STAGE_EMPTY)
            bw_store_release(&w->store, boxes[i]);
        else if (bw_box_is_finished(boxes[i]) && bw_worker_may_report(w, 1))
            bw_worker_report(w, boxes[i]);
        else
            spare->at[spare->count++] = (bw_ranked){key_of(w->search->problem, boxes[i]), boxes[i]};
    if (spare->count && bw_worker_give_ranked(w, spare->at, spare->count))
        spare->count = 0;
}

void bw_worker_bound(bw_worker *w)
{
    bw_search *search = w->search;
    for (unsigned rounds = 0; !bw_search_is_pausing(search);) {
        if (w->diver.spare.count || bw_budget_is_tight(&search->budget) ||
            !bw_store_reserve(&w->store, BW_BATCH) ||
            !bw_ranking_reserve(&w->diver.spare, &search->budget, BW_BATCH)) {
            bw_search_end_spreading(search);
            continue;
        }
        bw_box *boxes[BW_BATCH];
        const int count = take_best(w, boxes);
        give_back(w, boxes, bw_worker_examine(w, boxes, count));
        rounds = count ? 0 : rounds + 1;
        if (!count)
            bw_wait_for_coordinator(w, rounds);
    }
}
