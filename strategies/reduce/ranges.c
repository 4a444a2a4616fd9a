/* Encloses the ends of the ranges, and holds back the best solution at each end and the boxes that
 * stick out beyond those. A better solution may still overtake any of them, so none is reported
 * before the run ends. */
#include <stdlib.h>

#include "strategies/goal/ends.h"
#include "strategies/reduce/reducer.h"

static bool suits(const bw_task *task) { return task->ends != NULL; }

static void free_share(void *share) { free(((bw_boxes *)share)->at); }

static int hold(const bw_task *task, void *share, bw_box **boxes, int count)
{
    return bw_optimum_reducer.hold(task, share, boxes, count);
}

static bool is_solution(const bw_box *box) { return box->state.role == BW_ROLE_INCUMBENT; }

/* It also takes each worker's places for its best solutions, which are not yet held boxes. */
static bool restore(const bw_task *task, void *share, bw_box *box)
{
    for (size_t end = 0; is_solution(box) && end < task->ends->count; end++)
        bw_advance(task->ends, end, bw_inner_side(task->ends, box, end));
    return BW_PUSH(*(bw_boxes *)share, box);
}

static void visit_held(const bw_shares *shares, bool of_solutions, bw_box_visitor *visit,
                       void *context)
{
    for (int i = 0; i < shares->count; i++) {
        const bw_boxes *held = bw_share_at(shares, i);
        for (size_t k = 0; k < held->count; k++) {
            const bw_box *box = held->at[k];
            if (box->stage == BW_STAGE_HELD && is_solution(box) == of_solutions &&
                (of_solutions || bw_sticks_out(shares->task->ends, box)))
                visit(context, box);
        }
    }
}

/* Ties go by the bounds, so that the order of the boxes does not matter. */
static bool is_better(const bw_task *task, const bw_box *box, const bw_box *rival, size_t end)
{
    const double own = bw_inner_side(task->ends, box, end),
                 other = bw_inner_side(task->ends, rival, end);
    for (size_t v = 0; own == other && v < task->problem->stated; v++)
        if (box->x[v].hi != rival->x[v].hi || box->x[v].neg_lo != rival->x[v].neg_lo)
            return box->x[v].hi != rival->x[v].hi ? box->x[v].hi > rival->x[v].hi
                                                  : box->x[v].neg_lo < rival->x[v].neg_lo;
    return own > other;
}

static void keep_if_best(void *context, const bw_box *box)
{
    const bw_task *task = *(const bw_task **)context;
    for (size_t end = 0; end < task->ends->count; end++) {
        const bw_box **best = &task->ends->solutions[end];
        if (!*best || is_better(task, box, *best, end))
            *best = box;
    }
}

/* Each once, though it may be the best at several ends. */
static void visit_best(const bw_shares *shares, bw_box_visitor *visit, void *context)
{
    bw_range_ends *ends = shares->task->ends;
    memset(ends->solutions, 0, ends->count * sizeof(bw_box *));
    const bw_task *task = shares->task;
    visit_held(shares, true, keep_if_best, (void *)&task);
    for (size_t end = 0; end < ends->count && ends->solutions[end]; end++) {
        size_t first = 0;
        while (ends->solutions[first] != ends->solutions[end])
            first++;
        if (first == end)
            visit(context, ends->solutions[end]);
    }
}

static void save(const bw_shares *shares, bw_box_visitor *visit, void *context)
{
    visit_best(shares, visit, context);
    visit_held(shares, false, visit, context);
}

typedef struct {
    bw_box_reporter *report;
    void *context;
} reporter;

static void report_with_kind(void *context, const bw_box *box)
{
    const reporter *r = context;
    r->report(r->context, box, is_solution(box) ? BW_CERTIFIED : BW_UNDECIDED);
}

static bool finish(const bw_shares *shares, bw_box_reporter *report, void *context)
{
    save(shares, report_with_kind, &(reporter){report, context});
    return true;
}

typedef struct {
    bw_range_ends *ends;
    uint64_t count;
} hull;

static void widen(void *context, const bw_box *box)
{
    hull *h = context;
    h->count++;
    for (size_t end = 0; end < h->ends->count; end++)
        h->ends->bounds[end] = bw_max(bw_outer_side(h->ends, box, end), h->ends->bounds[end]);
}

/* A solution beyond what has been reached lies in a pending box or a held one. */
static void summarise(const bw_shares *shares, bw_box_source pending, bw_summary *summary)
{
    bw_range_ends *ends = shares->task->ends;
    hull h = {ends, 0};
    for (size_t end = 0; end < ends->count; end++)
        ends->bounds[end] = bw_reached(ends, end);
    save(shares, widen, &h);
    summary->boxes[BW_UNDECIDED] += shares->is_finished ? 0 : h.count;
    pending.visit(pending.boxes, widen, &h);
    summary->open_ends = 0;
    for (size_t end = 0; end < ends->count; end++)
        summary->open_ends +=
            !bw_is_closed(shares->task->strategy, bw_reached(ends, end), ends->bounds[end],
                          bw_reached(ends, end) + bw_reached(ends, bw_opposite(end)));
}

/* Only an estimate, for progress. At the end, api/kinds/ranges.c counts them over all ranks. */
static void merge(bw_summary *sum, const bw_summary *part)
{
    sum->open_ends = part->open_ends > sum->open_ends ? part->open_ends : sum->open_ends;
}

const bw_reducer bw_ranges_reducer = {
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
