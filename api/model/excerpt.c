#include "api/model/excerpt.h"

#include "core/base/rounding.h"

void bw_drop_bounds(bw_model *model, const bool *is_bound_kept)
{
    for (size_t end = 0; end < 2 * model->variables.count; end++)
        if (!is_bound_kept[end])
            ((double *)&model->variables.at[end / 2].domain)[end % 2] = INFINITY;
}

bw_model *bw_excerpt_model(const bw_excerpt *excerpt)
{
    const bw_rounding callers = bw_round_nearest();
    bw_model *model = bw_model_copy(excerpt->whole, excerpt->is_kept);
    bw_round_restore(callers);
    if (!model)
        return NULL;
    model->sense = BW_MINIMIZE;
    model->objective = BW_ZERO_NODE;
    bw_drop_bounds(model, excerpt->is_bound_kept);
    return model;
}
