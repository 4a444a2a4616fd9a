#include "api/session/session.h"

#include <stdio.h>
#include <stdlib.h>

#include "core/error.h"
#include "core/rounding.h"
#include "io/minibex/minibex.h"
#include "io/text.h"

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
    s->model = model;
    s->added_from = SIZE_MAX;
    s->is_retracted.count = model->constraints.count;
    return s;
}

void bw_session_free(bw_session *s)
{
    if (!s)
        return;
    bw_begin_answer(s);
    bw_network_free(s->network);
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

/* Turns "model:line:..." into "origin:line:...", counted from the start of the added text. */
static void relocate(const bw_model *model, const char *message, const char *origin,
                     bw_error *error)
{
    long lines = model->has_constraints_block ? 1 : 2;
    for (size_t i = 0; i < model->end_of_constraints; i++)
        lines += model->source[i] == '\n';
    const size_t name = strlen(model->source_name);
    char *rest = (char *)message;
    const long line = strlen(message) > name ? strtol(message + name + 1, &rest, 10) : 0;
    const char *mark = strstr(rest, "warning: "); /* here it is an error */
    bw_fail(error, BW_BAD_INPUT, "%s:%ld%.*s%s", origin, line > lines ? line - lines : 1,
            mark ? (int)(mark - rest) : 0, rest, mark ? mark + strlen("warning: ") : rest);
}

static char *splice(const bw_model *model, const char *text)
{
    char *added = bw_text_decode(text, strlen(text)), *whole = NULL;
    if (added && asprintf(&whole, "%.*s%s\n%s%s;\nend", (int)model->end_of_constraints,
                          model->source, model->has_constraints_block ? ";" : "\nconstraints",
                          added, strstr(added, "//") ? "\n" : "") < 0)
        whole = NULL;
    free(added);
    return whole;
}

/* The reader keeps no names once it is done, so it reads the whole text again. */
bw_model *bw_extend_model(const bw_session *s, const char *origin, const char *text,
                          bw_error *error)
{
    const bw_model *old = s->model;
    if (strlen(old->source) + strlen(text) > BW_MAX_TEXT_BYTES) {
        bw_fail(error, BW_BAD_INPUT, "%s: a model may be at most %d MB long", origin,
                BW_MAX_TEXT_BYTES >> 20);
        return NULL;
    }
    const bw_rounding callers = bw_round_nearest();
    bw_model *model = bw_model_create(old->source_name);
    bw_error cause = {BW_OUT_OF_MEMORY, ""};
    bool ok = model && (model->source = splice(old, text)) &&
              bw_minibex_read(model, s->extended ? s->added_from : old->end_of_constraints, &cause);
    bw_round_restore(callers);
    if (!ok && cause.code == BW_OUT_OF_MEMORY)
        bw_fail_memory(error);
    else if (!ok)
        relocate(old, cause.message, origin, error);
    else if (model->constraints.count > old->constraints.count &&
             model->warnings.count == old->warnings.count)
        return model;
    else if (model->warnings.count > old->warnings.count)
        relocate(old, model->warnings.at[model->warnings.count - 1], origin, error);
    else
        bw_fail(error, BW_BAD_INPUT, "%s: expected a constraint", origin);
    bw_model_destroy(model);
    return NULL;
}

bool bw_session_add(bw_session *s, const char *text, bw_error *error)
{
    bw_model *model = bw_extend_model(s, "add", text, error);
    if (!model)
        return false;
    if (!track_constraints(s, model) || !bw_network_extend(s, model)) {
        bw_model_destroy(model);
        return bw_fail_memory(error);
    }
    s->added_from = s->extended ? s->added_from : s->model->end_of_constraints;
    bw_model_destroy(s->extended);
    s->model = s->extended = model;
    s->is_retracted.count = model->constraints.count;
    return true;
}
