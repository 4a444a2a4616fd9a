/* Adding the text of constraints to a model. */
#include <stdio.h>
#include <stdlib.h>

#include "api/session/session.h"
#include "core/base/error.h"
#include "core/base/rounding.h"
#include "io/minibex/minibex.h"
#include "io/text.h"

/* Turns "model:line:..." into "origin:line:...", counted from the start of the added text. */
static void relocate(const bw_model *model, const char *message, const char *origin,
                     bw_error *error)
{
    long lines = model->has_constraints_block ? 1 : 2;
    for (size_t i = 0; i < model->end_of_constraints; i++)
        lines += model->source[i] == '\n';
    char *rest = (char *)message;
    for (const char *name = model->source_name; *name && *name == *rest; name++)
        rest++; /* a long name is cut short */
    const long line = *rest ? strtol(rest + 1, &rest, 10) : 0;
    bw_fail(error, BW_BAD_INPUT, "%s:%ld%s", origin, line > lines ? line - lines : 1, rest);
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
    else if (model->constraints.count > old->constraints.count)
        return model;
    else
        bw_fail(error, BW_BAD_INPUT, "%s: expected a constraint", origin);
    bw_model_destroy(model);
    return NULL;
}
