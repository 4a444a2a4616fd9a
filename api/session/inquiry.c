#include "api/session/inquiry.h"

#include <stdlib.h>

#include "api/session/answer.h"
#include "api/solver/solver.h"
#include "core/base/error.h"
#include "parallel/frontier/trail.h"
#include "parallel/machine/machine.h"

enum {
    FIRST_NODES = 100,
    NODES_WORTH_THREADS = 1000,
    /* Past so many boxes too narrow to split, a search is unlikely to find a proof. */
    MOST_UNDECIDED = 200
};

bool bw_inquiry_begin(bw_inquiry *q, bw_session *s, const bw_model *model, bw_error *error)
{
    const size_t parts = model->parts.count, ends = 2 * model->variables.count;
    const double now = bw_now(), limit = s->options.plan.time_limit;
    bw_begin_answer(s);
    *q = (bw_inquiry){s,
                      model,
                      bw_allocate(3 * parts + 2 * ends, sizeof(bool)),
                      .start = now,
                      .deadline = limit > 0 ? now + limit : INFINITY,
                      .error = error};
    q->solution = bw_allocate(1 + ends, sizeof(double));
    if (!q->is_kept || !q->solution)
        return !(s->lacks_memory = true);
    q->is_blamed = q->is_kept + parts;
    q->is_suspect = q->is_blamed + parts;
    q->is_bound_kept = memset(q->is_suspect + parts, true, ends);
    q->is_bound_blamed = q->is_bound_kept + ends;
    for (size_t i = 0; i < parts; i++)
        q->is_kept[i] = model->parts.at[i].first < model->parts.at[i].past &&
                        !bw_session_is_retracted(s, model->parts.at[i].constraint);
    return true;
}

const bw_answer *bw_inquiry_end(bw_inquiry *q, bw_feasibility status)
{
    free(q->is_kept);
    free(q->solution);
    q->session->answer.seconds = bw_now() - q->start;
    return q->has_failed ? NULL : bw_end_answer(q->session, status, q->error);
}

bool bw_inquiry_is_over(const bw_inquiry *q)
{
    const bw_session *s = q->session;
    return q->has_failed || atomic_load(bw_stop_flag(s)) || bw_now() >= q->deadline ||
           (s->options.plan.max_nodes && s->answer.nodes >= s->options.plan.max_nodes);
}

static bool is_over(void *inquiry) { return bw_inquiry_is_over(inquiry); }
bw_interrupt bw_inquiry_interrupt(bw_inquiry *q) { return (bw_interrupt){is_over, q}; }

static bw_excerpt excerpt_of(const bw_inquiry *q)
{
    return (bw_excerpt){q->model, q->is_kept, q->is_bound_kept};
}

static bw_options options_for(bw_inquiry *q, bool explains, uint64_t nodes)
{
    bw_session *s = q->session;
    bw_options options = s->options;
    const uint64_t limit = options.plan.max_nodes;
    options.samples = 0;
    options.strategy.hint = q->hint;
    options.plan.max_nodes =
        limit && limit - s->answer.nodes < nodes ? limit - s->answer.nodes : nodes;
    options.plan.max_boxes = MOST_UNDECIDED;
    options.plan.time_limit = q->deadline < INFINITY ? bw_max(q->deadline - bw_now(), 1e-3) : 0;
    options.plan.threads = nodes < NODES_WORTH_THREADS ? 1 : options.plan.threads;
    options.transport = nodes < NODES_WORTH_THREADS ? NULL : options.transport;
    options.plan.wants_one_solution = true;
    options.plan.cancel = bw_stop_flag(s);
    if (!explains)
        options.plan.order =
            options.plan.order >= BW_ORDER_BACKJUMP ? BW_ORDER_AUTO : options.plan.order;
    options.strategy.explain = !explains                  ? BW_EXPLAIN_NONE
                               : options.strategy.explain ? options.strategy.explain
                                                          : BW_EXPLAIN_SIMILAR;
    return options;
}

static void take_blame(bw_inquiry *q, const bw_solver *solver)
{
    const bw_search *search = &solver->run.search;
    const bw_problem *problem = &solver->run.problem;
    for (size_t i = 0; i < q->model->parts.count; i++)
        q->is_blamed[i] = q->is_kept[i] && bw_blames_part(search, i);
    for (size_t end = 0; end < 2 * problem->stated; end++)
        q->is_bound_blamed[end] = q->is_bound_kept[end] && bw_blames_bound(search, end);
}

bool bw_make_room_for_usage(bw_session *s)
{
    while (s->usage.count < s->model->constraints.count && !s->lacks_memory)
        s->lacks_memory = !BW_PUSH(s->usage, 0);
    return !s->lacks_memory;
}

static void add_usage(bw_inquiry *q, const bw_solver *solver)
{
    bw_session *s = q->session;
    if (!bw_make_room_for_usage(s))
        return;
    for (size_t i = 0; i < s->model->parts.count; i++)
        s->usage.at[s->model->parts.at[i].constraint] += bw_search_usage(&solver->run.search, i);
}

static bw_feasibility read_verdict(bw_inquiry *q, const bw_solver *solver)
{
    bw_session *s = q->session;
    s->answer.nodes += solver->summary.nodes;
    if (q->counts_usage)
        add_usage(q, solver);
    if (solver->summary.status == BW_INFEASIBLE) {
        take_blame(q, solver);
        return BW_HAS_NO_SOLUTION;
    }
    if (!solver->summary.boxes[BW_CERTIFIED])
        return BW_NOT_KNOWN;
    size_t count;
    const double *row = bw_solver_first_boxes(solver, &count);
    if (count)
        memcpy(q->solution, row, solver->run.delivery.columns * sizeof *row);
    s->lacks_memory |= !count;
    return BW_HAS_SOLUTION;
}

/* `could_go_on` tells whether more nodes might give a verdict. */
static bw_feasibility search(bw_inquiry *q, const bw_model *model, bool explains, uint64_t nodes,
                             bool *could_go_on)
{
    const bw_excerpt excerpt = excerpt_of(q);
    bw_options options = options_for(q, explains, nodes);
    options.excerpt = &excerpt;
    bw_solver *solver = bw_solver_new(model, &options, q->error);
    q->has_failed = !solver || !bw_solver_run(solver, q->error);
    const bw_feasibility verdict = q->has_failed ? BW_NOT_KNOWN : read_verdict(q, solver);
    *could_go_on |= !q->has_failed && solver->summary.reason == BW_NODE_LIMIT;
    if (verdict != BW_NOT_KNOWN && solver->summary.nodes > q->most_nodes)
        q->most_nodes = solver->summary.nodes;
    bw_solver_free(solver);
    return verdict;
}

/* The search with explanations jumps over what is beside the point, and names a conflict. The one
 * without has the batch kernel and shaving. Each can be far the quicker, so they take turns. */
bw_feasibility bw_decide_whole(bw_inquiry *q, bw_effort effort)
{
    const uint64_t most[] = {[BW_ROOT_EFFORT] = 0,
                             [BW_LOW_EFFORT] = 4 * q->most_nodes + 100,
                             [BW_HIGH_EFFORT] = 16 * q->most_nodes + 100000,
                             [BW_FULL_EFFORT] = UINT64_MAX / 32};
    if (bw_inquiry_is_over(q))
        return BW_NOT_KNOWN;
    const bool may_explain = q->session->options.strategy.explain != BW_EXPLAIN_NONE;
    const bw_excerpt excerpt = excerpt_of(q);
    bw_model *model = bw_excerpt_model(&excerpt);
    q->has_failed |= !model && !bw_fail_memory(q->error);
    bw_feasibility verdict = BW_NOT_KNOWN;
    bool could_go_on = true;
    for (uint64_t nodes = effort == BW_ROOT_EFFORT ? 1 : FIRST_NODES;
         verdict == BW_NOT_KNOWN && could_go_on; nodes *= 4) {
        could_go_on = false;
        if (may_explain && !bw_inquiry_is_over(q))
            verdict = search(q, model, true, 4 * nodes, &could_go_on);
        if (verdict == BW_NOT_KNOWN && !bw_inquiry_is_over(q) &&
            (effort != BW_ROOT_EFFORT || !may_explain))
            verdict = search(q, model, false, nodes, &could_go_on);
        could_go_on &= 4 * nodes <= most[effort];
    }
    bw_model_destroy(model);
    return verdict;
}
