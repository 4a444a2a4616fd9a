#include "api/model/projected.h"

#include <stdlib.h>
#include <string.h>

#include "api/model/watched.h"
#include "core/base/error.h"
#include "core/model/projection.h"

bool bw_choose_variables(const bw_model *model, const char *list, bool *is_chosen, bw_error *error)
{
    for (;; list++) {
        const size_t length = bw_first_name_length(list);
        bool is_found = false;
        for (size_t v = 0; v < model->variables.count; v++) {
            const bool matches = bw_is_named_by(model->variables.at[v].name, list, length);
            is_chosen[v] |= matches;
            is_found |= matches;
        }
        if (!is_found)
            return bw_fail(error, BW_BAD_INPUT, "--vars: the model has no variable '%.*s'",
                           (int)length, list);
        if (!*(list += length))
            return true;
    }
}

bw_model *bw_projected_model(const bw_model *model, const char *list, bw_error *error)
{
    bool *is_kept = bw_allocate(model->variables.count, sizeof *is_kept);
    if (is_kept ? !bw_choose_variables(model, list, is_kept, error) : !bw_fail_memory(error)) {
        free(is_kept);
        return NULL;
    }
    bw_failure failure;
    bw_model *projection = bw_project(model, is_kept, &failure);
    free(is_kept);
    if (projection && (projection->source = strdup(model->source)) &&
        bw_model_copy_data_files(projection, model) &&
        (!model->quotations || (projection->quotations = strdup(model->quotations))))
        return projection;
    bw_model_destroy(projection);
    if (failure > BW_LACKS_MEMORY)
        bw_fail(error, BW_BAD_INPUT, "--vars: %s", bw_describe_failure(failure).text);
    else
        bw_fail_memory(error);
    return NULL;
}
