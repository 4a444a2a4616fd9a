/* A run whose result is its boxes: a paving, the roots of a system, or an optimum. */
#include "api/kinds/kind.h"
#include "api/kinds/metric.h"
#include "core/base/error.h"

static bool suits(const bw_options *options)
{
    (void)options;
    return true;
}

/* By now `vars` has become a projection, unless components keep it or a question was given it. */
static bool settle(bw_run *run, bw_error *error)
{
    bw_options *options = &run->options;
    if (*options->vars && !options->components)
        return bw_fail(error, BW_BAD_INPUT,
                       options->excerpt ? "a question is about the whole model, and takes no --vars"
                                        : "--vars goes with 'sample' and its default search");
    return !options->scale || (bw_settle_units(run->model, &run->units, error) &&
                               (options->strategy.units = run->units));
}

const bw_run_kind bw_solving_run = {suits, settle, .projects = true};
