#include <stdlib.h>

#include "api/kinds/metric.h"
#include "api/model/projected.h"
#include "core/base/error.h"
#include "strategies/branch/split.h"

/* A domain such as [0.1, 0.1] has a width only by rounding. */
static double unit_of(bw_interval domain)
{
    return bw_width(domain) > 1e-300 && bw_can_split(domain, 0) ? bw_width(domain) : 1;
}

bool bw_settle_units(const bw_model *model, double **units, bw_error *error)
{
    if (model->sense)
        return bw_fail(error, BW_BAD_INPUT,
                       "--scale does not go with an objective, whose search ends at --gap");
    if (!(*units = bw_allocate(model->variables.count, sizeof **units)))
        return bw_fail_memory(error);
    for (size_t v = 0; v < model->variables.count; v++) {
        if (!(bw_width(model->variables.at[v].domain) < INFINITY))
            return bw_fail(error, BW_BAD_INPUT,
                           "--scale divides by the width of each domain, and '%s' is unbounded",
                           model->variables.at[v].name);
        (*units)[v] = unit_of(model->variables.at[v].domain);
    }
    return true;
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
         (!*options->vars || bw_choose_variables(model, options->vars, is_chosen, error));
    for (uint32_t v = 0; ok && v < count; v++) {
        const double width = bw_width(model->variables.at[v].domain);
        if (*options->vars && !is_chosen[v])
            continue;
        if (options->scale && !(width < INFINITY))
            ok = bw_fail(error, BW_BAD_INPUT,
                         "--scale divides by the width of each domain, and '%s' is unbounded; "
                         "bound it, or leave it out with --vars",
                         model->variables.at[v].name);
        metric->variables[metric->count] = v;
        metric->weights[metric->count++] =
            options->scale ? 1 / unit_of(model->variables.at[v].domain) : 1;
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
