#include "api/session/why.h"

#include <stdlib.h>

#include "api/session/answer.h"
#include "api/session/decide.h"
#include "api/session/extend.h"
#include "api/session/shrink.h"

static bool find_read_variables(const bw_inquiry *q, bw_walk *walk, bool *is_variable_read)
{
    const bw_model *model = q->model;
    for (size_t c = 0; c < model->comparisons.count; c++) {
        if (!q->is_kept[model->comparisons.at[c].part])
            continue;
        if (!bw_walk_from(walk, &model->graph, &model->comparisons.at[c].expression, 1))
            return false;
        for (size_t i = 0; i < walk->order.count; i++)
            if (model->graph.nodes.at[walk->order.at[i]].op == BW_VARIABLE)
                is_variable_read[model->graph.nodes.at[walk->order.at[i]].arg[0]] = true;
    }
    return true;
}

/* Starts from the bounds that the refutation used. If they are few, each is tried without. */
static void answer_bounds(bw_inquiry *q)
{
    enum { FEW = 16 };
    const bw_model *model = q->model;
    const size_t ends = 2 * model->variables.count;
    bool *is_variable_read = bw_allocate(model->variables.count, sizeof(bool));
    bw_walk walk = {0};
    q->session->lacks_memory |=
        !is_variable_read || !find_read_variables(q, &walk, is_variable_read);
    size_t count = 0;
    for (size_t end = 0; end < ends && !q->session->lacks_memory; end++) {
        const bw_variable *variable = &model->variables.at[end / 2];
        const bool is_finite = (end % 2 ? variable->domain.hi : variable->domain.neg_lo) < INFINITY;
        q->is_bound_blamed[end] &= is_finite && (is_variable_read[end / 2] || variable->is_integer);
        q->is_bound_kept[end] = q->is_bound_blamed[end] || bw_is_discrete(variable);
        count += q->is_bound_blamed[end];
    }
    for (size_t end = 0; end < ends && count <= FEW && !q->session->lacks_memory; end++) {
        if (!q->is_bound_kept[end] || bw_is_discrete(&model->variables.at[end / 2]))
            continue;
        q->is_bound_kept[end] = false;
        q->is_bound_kept[end] = bw_decide(q, BW_LOW_EFFORT) != BW_HAS_NO_SOLUTION;
    }
    for (size_t end = 0; end < ends && !q->session->lacks_memory; end++)
        if (bw_is_discrete(&model->variables.at[end / 2])
                ? q->is_bound_blamed[end] && (is_variable_read[end / 2] || count <= 2)
                : q->is_bound_kept[end])
            bw_answer_bound(q->session, end);
    bw_walk_free(&walk);
    free(is_variable_read);
}

static void suspect_all(bw_inquiry *q)
{
    memcpy(q->is_suspect, q->is_kept, q->session->model->parts.count * sizeof(bool));
}

void bw_answer_conflict(bw_inquiry *q, bool unfolds)
{
    bw_session *s = q->session;
    q->counts_usage = q->keeps_solution = false;
    suspect_all(q);
    s->answer.is_minimal = bw_shrink_conflict(q, false, BW_HIGH_EFFORT);
    if (unfolds) {
        suspect_all(q);
        s->answer.is_minimal = bw_shrink_conflict(q, true, BW_HIGH_EFFORT);
    }
    /* Folded, a constraint is kept whole, and the blame tells which of its passes were used. */
    for (size_t i = 0; i < s->model->parts.count; i++)
        q->is_suspect[i] = q->is_kept[i] && q->is_blamed[i];
    bw_answer_causes(s, q->is_suspect, unfolds);
    answer_bounds(q);
}

const bw_answer *bw_session_why(bw_session *s, const char *assumptions, bool unfolds,
                                bw_error *error)
{
    bw_model *assumed =
        assumptions ? bw_extend_model(s->model, "assume", assumptions, error) : NULL;
    if (assumptions && !assumed)
        return NULL;
    bw_inquiry q;
    bw_feasibility status = BW_NOT_KNOWN;
    if (bw_inquiry_begin(&q, s, assumed ? assumed : s->model, error)) {
        q.counts_usage = q.keeps_solution = true;
        status = bw_decide(&q, BW_FULL_EFFORT);
    }
    if (status == BW_HAS_NO_SOLUTION)
        bw_answer_conflict(&q, unfolds);
    bw_model_destroy(assumed);
    return bw_inquiry_end(&q, status);
}
