/* Encloses the optimum, and holds back the best solution and the boxes that are near the optimum. A
 * better solution may still overtake any of them, so none is reported before the run ends. */
#include <stdlib.h>

#include "strategies/goal/optimise.h"
#include "strategies/reduce/reducer.h"

static bool suits(const bw_task *task) { return task->strategy->goal == &bw_optimising_goal; }

static void free_share(void *share) { free(((bw_boxes *)share)->at); }

static int hold(const bw_task *task, void *share, bw_box **boxes, int count)
{
    (void)task;
    for (int i = 0; i < count; i++) {
        boxes[i]->stage = BW_STAGE_HELD;
        if (!BW_PUSH(*(bw_boxes *)share, boxes[i]))
            return -1;
    }
    return 0;
}

static bool is_incumbent(const bw_box *box) { return box->state.role == BW_ROLE_INCUMBENT; }

/* It also takes each worker's place for its best solution, which is not yet a held box. */
static bool restore(const bw_task *task, void *share, bw_box *box)
{
    if (is_incumbent(box))
        bw_improve_upper_bound(task, box->x[task->problem->stated].hi);
    return BW_PUSH(*(bw_boxes *)share, box);
}

/* What a better solution has overtaken is left out. Of equal solutions, the first stays. */
static void save(const bw_shares *shares, bw_box_visitor *visit, void *context)
{
    const double bound = bw_upper_bound(shares->task);
    bool has_incumbent = false;
    for (int i = 0; i < shares->count; i++) {
        const bw_boxes *held = bw_share_at(shares, i);
        for (size_t k = 0; k < held->count; k++) {
            const bw_box *box = held->at[k];
            const bw_interval value = box->x[shares->task->problem->stated];
            const bool counts =
                is_incumbent(box) ? !has_incumbent && value.hi <= bound : bw_lo(value) <= bound;
            if (box->stage != BW_STAGE_HELD || !counts)
                continue;
            has_incumbent |= is_incumbent(box);
            visit(context, box);
        }
    }
}

typedef struct {
    bw_kind kind;
    bw_box_reporter *report;
    void *context;
} filter;

static void report_if_of_kind(void *context, const bw_box *box)
{
    const filter *f = context;
    if (f->kind == (is_incumbent(box) ? BW_CERTIFIED : BW_UNDECIDED))
        f->report(f->context, box, f->kind);
}

static bool finish(const bw_shares *shares, bw_box_reporter *report, void *context)
{
    save(shares, report_if_of_kind, &(filter){BW_CERTIFIED, report, context});
    save(shares, report_if_of_kind, &(filter){BW_UNDECIDED, report, context});
    return true;
}

typedef struct {
    const bw_problem *problem;
    double least;
    uint64_t count;
    bool has_no_bound; /* by the evidence of a finished box */
} lower_bounds;

static void note_bound(void *context, const bw_box *box)
{
    lower_bounds *b = context;
    b->least = bw_min(bw_lower_bound(b->problem, box), b->least);
    b->count++;
    b->has_no_bound |=
        box->state.role == BW_ROLE_NEAR_OPTIMUM && bw_lower_bound(b->problem, box) == -INFINITY;
}

/* A solution below the upper bound lies in a pending box or a held one. The search minimises, so a
 * maximum is its negative. The sums with zero turn -0 into 0. */
static void summarise(const bw_shares *shares, bw_box_source pending, bw_summary *summary)
{
    const double upper = bw_upper_bound(shares->task);
    lower_bounds b = {shares->task->problem, upper, 0, false};
    save(shares, note_bound, &b);
    summary->boxes[BW_UNDECIDED] += shares->is_finished ? 0 : b.count;
    pending.visit(pending.boxes, note_bound, &b);
    const bool is_maximum = summary->sense == BW_MAXIMIZE;
    summary->optimum[is_maximum] = is_maximum ? 0.0 - b.least : 0.0 + b.least;
    summary->optimum[!is_maximum] = is_maximum ? 0.0 - upper : 0.0 + upper;
    summary->is_unbounded = b.has_no_bound && upper < -BW_UNBOUNDED;
}

/* The optimum is the best of the ranks' own, so each of its bounds is the best of theirs. */
static void merge(bw_summary *sum, const bw_summary *part)
{
    for (int end = 0; end < 2; end++)
        sum->optimum[end] =
            (sum->sense == BW_MAXIMIZE ? bw_max : bw_min)(sum->optimum[end], part->optimum[end]);
    sum->is_unbounded |= part->is_unbounded;
}

const bw_reducer bw_optimum_reducer = {
    .suits = suits,
    .share_bytes = sizeof(bw_boxes),
    .free = free_share,
    .hold = hold,
    .save = save,
    .restore = restore,
    .finish = finish,
    .summarise = summarise,
    .merge = merge,
};
