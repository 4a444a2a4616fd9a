#include <stdlib.h>

#include "api/model/watched.h"
#include "api/solver/metric.h"
#include "core/base/error.h"
#include "strategies/branch/split.h"

/* The name of a vector stands for all its entries. */
static bool choose_variables(const bw_model *model, const char *list, bool *is_chosen,
                             bw_error *error)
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

bool bw_metric_init(bw_metric *metric, const bw_model *model, const bw_options *options,
                    bw_error *error)
{
    const size_t count = model->variables.count;
    *metric = (bw_metric){.variables = bw_allocate(count, sizeof(uint32_t)),
                          .weights = bw_allocate(count, sizeof(double)),
                          .is_plain = !*options->vars && !options->scale};
    bool *is_chosen = bw_allocate(count, sizeof(bool));
    bool ok = (metric->variables && metric->weights && is_chosen) || bw_fail_memory(error);
    ok = ok && is_chosen &&
         (!*options->vars || choose_variables(model, options->vars, is_chosen, error));
    for (uint32_t v = 0; ok && v < count; v++) {
        const double width = bw_width(model->variables.at[v].domain);
        if (*options->vars && !is_chosen[v])
            continue;
        if (options->scale && !(width < INFINITY))
            ok = bw_fail(error, BW_BAD_INPUT,
                         "--scale divides by the width of each domain, and '%s' is unbounded; "
                         "bound it, or leave it out with --vars",
                         model->variables.at[v].name);
        /* A domain such as [0.1, 0.1] has a width only by rounding. */
        const bool has_width = width > 1e-300 && bw_can_split(model->variables.at[v].domain, 0);
        metric->variables[metric->count] = v;
        metric->weights[metric->count++] = options->scale && has_width ? 1 / width : 1;
    }
    metric->stride = bw_row_length(metric->count);
    free(is_chosen);
    return ok;
}

void bw_metric_free(bw_metric *metric)
{
    free(metric->variables);
    free(metric->weights);
}
