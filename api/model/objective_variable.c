/* An optimisation problem as a problem of satisfaction, after Ziat, Pelleau, Truchet and Mine (CP
 * 2018): a new variable equals the objective, and missing bounds are set to 1e7. */
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "core/base/error.h"
#include "core/base/rounding.h"
#include "core/model/normal.h"
#include "io/printer/printer.h"

#define DEFAULT_BOUND 1e7

/* The highest number that follows "objvar" in the text, where none counts as 1; or else 0. */
static unsigned long long highest_suffix(const char *text)
{
    unsigned long long highest = 0;
    for (const char *at = text; (at = strstr(at, "objvar"));) {
        at += strlen("objvar");
        const size_t digits = strspn(at, "0123456789");
        const unsigned long long number = digits && digits < 19 ? strtoull(at, NULL, 10) : 0;
        highest = number > highest ? number : highest ? highest : 1;
    }
    return highest;
}

static bool begin_constraint(bw_model *model, const char *name)
{
    return bw_model_add_constraint(model, name, 0) &&
           bw_model_add_part(model, (uint32_t)model->constraints.count - 1, NULL);
}

static bool equate_objective(bw_model *model, const char *name)
{
    const bw_node_id objective = model->objective;
    model->sense = BW_NO_OBJECTIVE;
    model->objective = BW_ZERO_NODE;
    return bw_model_add_variable(model, name, bw_between(-DEFAULT_BOUND, DEFAULT_BOUND)) &&
           begin_constraint(model, name) &&
           bw_model_add_comparison(
               model, bw_graph_variable(&model->graph, (uint32_t)model->variables.count - 1),
               BW_EQUAL, objective);
}

/* As a constraint, so that an explanation can name them. */
static bool add_missing_bounds(bw_model *model)
{
    bool ok = true, has_added = false;
    for (uint32_t end = 0; ok && end < 2 * model->variables.count; end++) {
        const bw_interval domain = model->variables.at[end / 2].domain;
        const bool is_upper = end % 2;
        if (isfinite(is_upper ? domain.hi : domain.neg_lo))
            continue;
        const bw_node_id bound =
            bw_graph_number(&model->graph, is_upper ? DEFAULT_BOUND : -DEFAULT_BOUND);
        ok = (has_added || begin_constraint(model, "default bounds")) &&
             bw_model_add_comparison(model, bw_graph_variable(&model->graph, end / 2),
                                     is_upper ? BW_AT_MOST : BW_AT_LEAST, bound);
        has_added = true;
    }
    return ok &&
           (!has_added || bw_model_add_warning(
                              model, "warning: unbounded variables are confined to [-1e7, 1e7]"));
}

bw_model *bw_model_objective_as_variable(const bw_model *model, bw_error *error)
{
    /* The new name must differ from all that the model has, printed or as written. */
    const unsigned long long printed = highest_suffix(model->source),
                             written = highest_suffix(bw_model_quotations(model)),
                             highest = printed > written ? printed : written;
    char name[32];
    snprintf(name, sizeof name, highest ? "objvar%llu" : "objvar", highest + 1);
    const bw_rounding callers = bw_round_nearest();
    bw_model *changed = bw_model_reopen(model);
    const bool is_built = changed && (!model->sense || equate_objective(changed, name)) &&
                          add_missing_bounds(changed);
    /* The printer tells of a graph that has met a limit. */
    const bool ok = is_built || (changed && changed->graph.failed) ? bw_print_model(changed, error)
                                                                   : bw_fail_memory(error);
    bw_round_restore(callers);
    if (ok)
        return changed;
    bw_model_destroy(changed);
    return NULL;
}
