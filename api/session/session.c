#include "api/session/session.h"

#include <stdlib.h>

#include "api/session/answer.h"
#include "api/session/extend.h"
#include "core/base/error.h"

static bool track_constraints(bw_session *s, const bw_model *model)
{
    if (!BW_RESERVE(s->is_retracted, model->constraints.count + 1 - s->is_retracted.count))
        return false;
    for (size_t k = s->is_retracted.count; k < model->constraints.count; k++)
        s->is_retracted.at[k] = false;
    return true;
}

bw_session *bw_session_new(const bw_model *model, const bw_options *options, bw_error *error)
{
    if (options && !bw_kernel_for((bw_isa)options->isa)) {
        bw_fail(error, BW_BAD_INPUT, "--isa: this processor does not have those instructions");
        return NULL;
    }
    bw_session *s = calloc(1, sizeof *s);
    if (!s || !track_constraints(s, model)) {
        free(s);
        bw_fail_memory(error);
        return NULL;
    }
    s->options = options ? *options : (bw_options){0};
    s->options.components = false; /* its searches have goals of their own */
    s->model = model;
    s->is_retracted.count = model->constraints.count;
    return s;
}

void bw_session_free(bw_session *s)
{
    if (!s)
        return;
    bw_begin_answer(s);
    bw_fixpoint_free(s->fixpoint);
    bw_model_destroy(s->extended);
    void *arrays[] = {s->is_retracted.at, s->causes.at, s->bounds.at, s->box.at, s->usage.at, s};
    for (size_t i = 0; i < BW_COUNT(arrays); i++)
        free(arrays[i]);
}

const bw_model *bw_session_model(const bw_session *s) { return s->model; }
void bw_session_stop(bw_session *s) { atomic_store(&s->wants_stop, true); }

bool bw_session_is_retracted(const bw_session *s, size_t constraint)
{
    return constraint < s->is_retracted.count && s->is_retracted.at[constraint];
}

bool bw_check_constraint(const bw_session *s, size_t k, bool must_be_retracted, bw_error *error)
{
    if (k >= s->model->constraints.count)
        return bw_fail(error, BW_BAD_INPUT, "there is no constraint number %zu", k);
    return s->is_retracted.at[k] == must_be_retracted ||
           bw_fail(error, BW_BAD_INPUT, "'%s' is %s retracted", s->model->constraints.at[k].name,
                   must_be_retracted ? "not" : "already");
}

bool bw_session_add(bw_session *s, const char *text, bw_error *error)
{
    bw_model *model = bw_extend_model(s->model, "add", text, error);
    if (!model)
        return false;
    if (!track_constraints(s, model) || !bw_fixpoint_extend(s, model)) {
        bw_model_destroy(model);
        return bw_fail_memory(error);
    }
    bw_model_destroy(s->extended);
    s->model = s->extended = model;
    s->is_retracted.count = model->constraints.count;
    return true;
}
