/* A run of `sample`: its metric, and how well its samples are spread. */
#include "api/kinds/kind.h"
#include "api/kinds/metric.h"
#include "api/kinds/spread.h"
#include "core/base/error.h"

static bool suits(const bw_options *options) { return options->samples > 0; }

static bool settle(bw_run *run, bw_error *error)
{
    bw_options *options = &run->options;
    if ((*options->vars || options->scale) && options->plan.order != BW_ORDER_AUTO)
        return bw_fail(error, BW_BAD_INPUT, "--%s goes with 'sample' and its default search",
                       *options->vars ? "vars" : "scale");
    options->strategy.metric = &run->metric;
    run->delivery.keeps_all = true;
    return bw_metric_init(&run->metric, run->model, options, error);
}

static void conclude(bw_run *run, bw_summary *summary)
{
    /* With no reason to stop, all that is pending lies beside the samples. */
    if (summary->status == BW_STOPPED && !summary->reason)
        summary->status = BW_COMPLETE;
    size_t count;
    run->group->share_first_boxes(run);
    const double *rows = bw_first_rows(&run->delivery, &count);
    bw_measure_spread(&run->search, count == bw_finished_count(summary) ? rows : NULL, count,
                      summary);
    summary->reach = run->group->largest(run, summary->reach);
}

const bw_run_kind bw_sampling_run = {
    .suits = suits,
    .settle = settle,
    .conclude = conclude,
    .mismatch = "is a paving, so it takes no number of samples",
    .omits_pending_boxes = true,
};
