/* The public functions on models. */
#include <stdlib.h>
#include <string.h>

#include "core/error.h"
#include "core/rounding.h"
#include "io/minibex/minibex.h"
#include "io/text.h"

bw_model *bw_model_parse(const char *name, const char *text, size_t size, bw_error *error)
{
    if (size > BW_MAX_TEXT_BYTES) {
        bw_fail(error, BW_BAD_INPUT, "%s: a model may be at most %d MB long", name,
                BW_MAX_TEXT_BYTES >> 20);
        return NULL;
    }
    bw_rounding callers = bw_round_nearest();
    bw_model *model = bw_model_create(name);
    if (model)
        model->source = bw_text_decode(text, size);
    bool ok =
        model && model->source ? bw_minibex_read(model, SIZE_MAX, error) : bw_fail_memory(error);
    bw_round_restore(callers);
    if (ok)
        return model;
    bw_model_destroy(model);
    return NULL;
}

bw_model *bw_model_load(const char *path, bw_error *error)
{
    size_t size;
    char *text = bw_text_read(path, &size, error);
    bw_model *model =
        text ? bw_model_parse(strcmp(path, "-") != 0 ? path : "<stdin>", text, size, error) : NULL;
    free(text);
    return model;
}

void bw_model_free(bw_model *model) { bw_model_destroy(model); }

size_t bw_model_variable_count(const bw_model *model) { return model->variables.count; }

const char *bw_model_variable_name(const bw_model *model, size_t index)
{
    return index < model->variables.count ? model->variables.at[index].name : NULL;
}

const char *bw_model_constraint_name(const bw_model *model, size_t index)
{
    return index < model->constraints.count ? model->constraints.at[index].name : NULL;
}

const char *bw_model_warning(const bw_model *model, size_t index)
{
    return index < model->warnings.count ? model->warnings.at[index] : NULL;
}

bw_sense bw_model_sense(const bw_model *model) { return model->sense; }

bool bw_model_is_discrete(const bw_model *model, size_t index)
{
    return index < model->variables.count && bw_is_discrete(&model->variables.at[index]);
}

size_t bw_model_constraint_count(const bw_model *model) { return model->constraints.count; }

const char *bw_model_constraint_text(const bw_model *model, size_t index, size_t *length)
{
    if (index >= model->constraints.count)
        return NULL;
    *length = model->constraints.at[index].length;
    return model->source + model->constraints.at[index].offset;
}
