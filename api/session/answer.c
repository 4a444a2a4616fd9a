#include "api/session/answer.h"

#include <stdio.h>
#include <stdlib.h>

#include "core/base/error.h"

void bw_begin_answer(bw_session *s)
{
    for (size_t i = 0; i < s->causes.count; i++)
        free((char *)s->causes.at[i].name);
    s->causes.count = s->bounds.count = s->box.count = s->usage.count = 0;
    s->lacks_memory = false;
    s->answer = (bw_answer){0};
    atomic_store(&s->wants_stop, false);
}

void bw_answer_box(bw_session *s, const bw_box *box, bw_kind kind)
{
    s->box.count = 0;
    s->lacks_memory |= !BW_PUSH(s->box, kind);
    for (size_t v = 0; v < s->model->variables.count; v++)
        s->lacks_memory |=
            !BW_PUSH(s->box, 0.0 - box->x[v].neg_lo) || !BW_PUSH(s->box, 0.0 + box->x[v].hi);
}

static void add_cause(bw_session *s, size_t k, const char *counters, size_t passes,
                      size_t all_passes)
{
    const bw_constraint *constraint = &s->model->constraints.at[k];
    char *name = NULL;
    const int length = counters ? asprintf(&name, "%s(%s)", constraint->name, counters)
                                : asprintf(&name, "%s", constraint->name);
    const bw_cause cause = {name, k, constraint->line, passes, all_passes};
    if (length >= 0 && BW_PUSH(s->causes, cause))
        return;
    free(length >= 0 ? name : NULL);
    s->lacks_memory = true;
}

void bw_answer_causes(bw_session *s, const bool *is_cause, bool unfolds)
{
    const bw_model *model = s->model;
    size_t(*counts)[2] = bw_allocate(model->constraints.count, sizeof *counts);
    s->lacks_memory |= !counts;
    for (size_t i = 0; counts && i < model->parts.count; i++) {
        counts[model->parts.at[i].constraint][0] += is_cause[i];
        counts[model->parts.at[i].constraint][1]++;
        if (unfolds && is_cause[i])
            add_cause(s, model->parts.at[i].constraint, model->parts.at[i].counters, 1, 1);
    }
    for (size_t k = 0; counts && !unfolds && k < model->constraints.count; k++)
        if (counts[k][0])
            add_cause(s, k, NULL, counts[k][0], counts[k][1]);
    free(counts);
}

void bw_answer_bound(bw_session *s, size_t end)
{
    const bw_interval domain = s->model->variables.at[end / 2].domain;
    const double value = end % 2 ? domain.hi : 0.0 - domain.neg_lo;
    s->lacks_memory |= isfinite(value) && !BW_PUSH(s->bounds, (bw_bound){end / 2, end % 2, value});
}

const bw_answer *bw_end_answer(bw_session *s, bw_feasibility status, bw_error *error)
{
    bw_answer *answer = &s->answer;
    answer->status = status;
    answer->tolerance = s->options.tolerance;
    answer->causes = s->causes.at;
    answer->cause_count = s->causes.count;
    answer->bounds = s->bounds.at;
    answer->bound_count = s->bounds.count;
    answer->box = s->box.count ? s->box.at : NULL;
    answer->usage = s->usage.count ? s->usage.at : NULL;
    if (!s->lacks_memory)
        return answer;
    bw_fail_memory(error);
    return NULL;
}
