#include "core/model/projection.h"

#include <stdlib.h>

#include "core/model/quantifier.h"

/* A declared domain means its bounds as they are rounded, so it is its own inner domain. That of an
 * integer may hold no value, and then nothing exists. */
static bool bind(bw_model *projection, bw_variable *variable)
{
    const bw_interval x = variable->domain, whole = (bw_interval){floor(x.neg_lo), floor(x.hi)};
    if (variable->is_integer && bw_is_empty(whole))
        return (projection->constraints.count || bw_model_add_constraint(projection, NULL, 0)) &&
               bw_model_add_part(projection, 0, NULL) && bw_model_add_truth(projection, false);
    variable->inner_domain = variable->domain = variable->is_integer ? whole : x;
    return true;
}

static bool sort_variables(const bw_transfer *t, bw_model *whole, const bool *is_kept,
                           uint32_t *places, bw_indices *bound)
{
    for (uint32_t v = 0; v < whole->variables.count; v++) {
        places[v] = (uint32_t)t->to->variables.count;
        if (!(is_kept[v] ? bw_transfer_variable(t, v)
                         : BW_PUSH(*bound, v) && bind(t->to, &whole->variables.at[v])))
            return false;
    }
    return true;
}

static bool copy_constraints(bw_model *projection, const bw_model *model)
{
    for (size_t k = 0; k < model->constraints.count; k++) {
        bw_constraint constraint = model->constraints.at[k];
        if (!bw_model_add_constraint(projection, constraint.name, 0))
            return false;
        constraint.name = projection->constraints.at[k].name;
        projection->constraints.at[k] = constraint;
    }
    return true;
}

bw_model *bw_project(const bw_model *model, const bool *is_kept, bw_failure *failure)
{
    bw_model *projection = bw_model_create(model->source_name), *whole = bw_model_copy(model, NULL);
    uint32_t *places = bw_allocate(model->variables.count, sizeof *places);
    bw_indices bound = {0};
    bw_transfer transfer = {.from = whole, .graph = &model->graph, .to = projection};
    const bool ok =
        projection && whole && places && copy_constraints(projection, model) &&
        sort_variables(&transfer, whole, is_kept, places, &bound) &&
        bw_quantify(&(bw_quantification){&transfer, projection, places, &bound, true}, BW_EXISTS);
    *failure = !ok                                                  ? BW_LACKS_MEMORY
               : projection->quantifiers.count > BW_MAX_QUANTIFIERS ? BW_TOO_MANY_QUANTIFIERS
                                                                    : BW_NO_FAILURE;
    bw_transfer_free(&transfer);
    free(bound.at);
    free(places);
    bw_model_destroy(whole);
    if (!*failure)
        return projection;
    bw_model_destroy(projection);
    return NULL;
}
