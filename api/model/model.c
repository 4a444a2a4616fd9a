/* What a program may ask of a model. */
#include "core/model/model.h"

#include <string.h>

#include "io/unused.h"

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

bool bw_model_warns_of_unused(const bw_model *model, size_t index)
{
    return index < model->warnings.count && strstr(model->warnings.at[index], BW_UNUSED_WORDS);
}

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
    return bw_model_quotations(model) + model->constraints.at[index].offset;
}

const char *bw_model_text(const bw_model *model) { return model->source; }
