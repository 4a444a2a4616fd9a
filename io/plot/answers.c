#include "io/plot/answers.h"

#include <fenv.h>
#include <inttypes.h>
#include <string.h>

#include "io/plot/markup.h"

/* These keep the page small. */
enum {
    MOST_RANGES = 500,
    MOST_CLUSTERS = 100,
    MOST_SIDES = 6,
    MOST_COUNTS = 20,
    MOST_TERMS = 1000
};

/* Rounded outward, so that it still encloses. */
static void put_interval(FILE *out, double lo, double hi, int digits)
{
    char ends[2][32];
    for (int side = 0; side < 2; side++) {
        fesetround(side ? FE_UPWARD : FE_DOWNWARD);
        snprintf(ends[side], sizeof ends[side], "%.*g", digits, side ? hi : lo);
    }
    fesetround(FE_TONEAREST);
    if (strcmp(ends[0], ends[1]) != 0)
        fprintf(out, "[%s,&nbsp;%s]", ends[0], ends[1]);
    else
        fputs(ends[0], out);
}

static void put_status(FILE *out, const bw_summary *s)
{
    if (s->status == BW_INFEASIBLE)
        fputs("<strong>Infeasible:</strong> proved to have no solution.", out);
    else if (bw_has_all_samples(s))
        fputs("<strong>Sampled:</strong> these are some of the solutions, spread over the set.",
              out);
    else if (s->reason == BW_SNAPSHOT)
        fprintf(out,
                "<strong>Unfinished:</strong> a snapshot after %.3g s, of a run that was still "
                "going on.",
                s->seconds);
    else if (s->reason == BW_PRECISION_LIMIT)
        fputs("<strong>Ended</strong> short of the gap.", out);
    else if (s->status == BW_STOPPED)
        fprintf(out, "<strong>Stopped</strong> (%s).", bw_reason_name(s->reason));
    else
        fputs("<strong>Complete.</strong>", out);
}

static void put_volume(FILE *out, const bw_summary *s)
{
    fprintf(out, " The %s lies in ", s->is_probability ? "probability" : "volume");
    put_interval(out, s->enclosure[0], s->enclosure[1], 10);
    fputs(".", out);
    if (s->estimate > 2 * s->standard_error)
        fprintf(out, " An estimate, which is no proof, is %.6g, with a standard error of %.2g.",
                s->estimate, s->standard_error);
}

static void put_findings(FILE *out, const bw_report *report)
{
    const bw_summary *s = report->summary;
    if (s->is_volume)
        put_volume(out, s);
    else if (s->ranges)
        fputs(" The boxes are only those at the ends of the ranges.", out);
    else if (!s->samples)
        fprintf(out, " <span id='cover'>Every %ssolution lies in one of these boxes.</span>",
                s->sense ? "optimal " : "");
    if (s->sense) {
        fprintf(out, " The %s lies in ", s->sense == BW_MINIMIZE ? "minimum" : "maximum");
        put_interval(out, s->optimum[0], s->optimum[1], 10);
        fputs(".", out);
    }
    if (report->components)
        fprintf(out, " The solution set has at least %zu component%s.",
                report->components->at_least, report->components->at_least == 1 ? "" : "s");
}

void bw_put_verdict(FILE *out, const bw_report *report)
{
    const bw_summary *s = report->summary;
    fputs("<p id='verdict'>", out);
    put_status(out, s);
    if (s->status != BW_INFEASIBLE)
        put_findings(out, report);
    fputs("</p>\n<p id='best' hidden></p>\n", out);
    if (report->is_projected)
        fputs("<p>This run is a projection: a point counts as a solution if some values of the "
              "model's other variables make it one.</p>\n",
              out);
    if (s->tolerance > 0)
        fprintf(out, "<p>Each equation need only hold within the tolerance %g.</p>\n",
                s->tolerance);
}

static void put_rest(FILE *out, size_t count, size_t shown)
{
    if (count > shown)
        fprintf(out,
                "<p class='note'><code>boxwood export RUN --json</code> lists the other %zu.</p>\n",
                count - shown);
}

/* Orange between the outer bounds, and blue between two values that are attained. The bar of a
 * variable spans its domain, if that is bounded. */
static void put_bar(FILE *out, const bw_model *model, const bw_value_range *range)
{
    bw_span whole = {range->lower[0], range->upper[1]};
    for (const bw_variable *v = model->variables.at; v < BW_PAST(model->variables); v++)
        if (!strcmp(v->name, range->name) && bw_is_bounded(v->domain))
            whole = (bw_span){bw_lo(v->domain), v->domain.hi};
    const double scale = 100 / (whole.hi - whole.lo);
    if (!(scale > 0 && scale < INFINITY))
        return;
    fprintf(out, "<span class='scale'>%.4g<span class='bar'>", whole.lo);
    for (int is_inner = 0; is_inner < 2; is_inner++) {
        const double lo = range->lower[is_inner], hi = range->upper[!is_inner];
        if (lo <= hi)
            fprintf(out, "<i style='left:%.1f%%;width:%.1f%%'></i>", scale * (lo - whole.lo),
                    scale * (hi - lo));
    }
    fprintf(out, "</span>%.4g</span>", whole.hi);
}

static void put_ranges(FILE *out, const bw_report *report)
{
    fputs("<section><h2>Ranges</h2><p class='note'>Each interval encloses one end of a range, and "
          "a * marks one that is short of the gap. "
          "A bar shows the range within the variable's domain.</p>\n<div class='scroll' "
          "tabindex='0'><table id='ranges'>"
          "<tr><th>name<th>least<th>greatest<th>range\n",
          out);
    for (size_t i = 0; i < report->ranges.count && i < MOST_RANGES; i++) {
        const bw_value_range *range = &report->ranges.at[i];
        fputs("<tr><td>", out);
        bw_put_text(out, range->name);
        fputs(range->may_be_undefined ? " (only solutions where it is defined count)" : "", out);
        for (int side = 0; side < 2; side++) {
            const double *end = side ? range->upper : range->lower;
            fputs("<td>", out);
            put_interval(out, end[0], end[1], 7);
            fputs(range->is_closed[side] ? "" : "&nbsp;*", out);
        }
        fputs("<td>", out);
        put_bar(out, report->scene->model, range);
    }
    fputs("</table></div>\n", out);
    put_rest(out, report->ranges.count, MOST_RANGES);
    fputs("</section>\n", out);
}

static void put_components(FILE *out, const bw_model *model, const bw_components *c)
{
    fputs("<section><h2>Components</h2><p class='note'>Boxes that touch form a cluster, and no "
          "path of solutions leads from one cluster to another. "
          "One cluster may hold several components.</p>\n<div class='scroll' tabindex='0'><table "
          "id='components'><tr><th>cluster<th>solution<th>boxes",
          out);
    for (size_t v = 0; v < model->variables.count && v < MOST_SIDES; v++) {
        fputs("<th>", out);
        bw_put_text(out, model->variables.at[v].name);
    }
    for (size_t i = 0; i < c->count && i < MOST_CLUSTERS; i++) {
        const bw_component *cluster = &c->clusters[i];
        fprintf(out, "\n<tr><td><i style='background:%s'></i>%zu<td>%s<td>", bw_cluster_colour(i),
                i, cluster->solution ? "proved" : "not proved");
        uint64_t boxes = 0;
        for (int kind = 0; kind < BW_KIND_COUNT; kind++)
            boxes += cluster->boxes[kind];
        bw_put_count(out, boxes);
        for (size_t v = 0; v < model->variables.count && v < MOST_SIDES; v++) {
            fputs("<td>", out);
            put_interval(out, cluster->hull[1 + 2 * v], cluster->hull[2 + 2 * v], 5);
        }
    }
    fputs("</table></div>\n", out);
    put_rest(out, c->count, MOST_CLUSTERS);
    fputs("</section>\n", out);
}

static void put_outliers(FILE *out, const bw_report *report)
{
    fputs("<section id='outliers'><h2>Outliers</h2>\n", out);
    for (size_t i = 0; i < report->outliers.count && i < MOST_COUNTS; i++) {
        const bw_outliers *found = &report->outliers.at[i];
        fputs("<p>In <code>", out);
        bw_put_text(out, found->constraint);
        fprintf(out, "</code>, %zu of the %zu terms %s %s%s", found->count, found->all_terms,
                found->hold ? "can be false at no" : "must fail at every",
                report->summary->sense ? "optimal solution" : "solution", found->count ? ":" : "");
        for (size_t k = 0; k < found->count && k < MOST_TERMS; k++)
            fprintf(out, "%s %" PRId32, k ? "," : "", found->terms[k]);
        fputs(".</p>\n", out);
        put_rest(out, found->count, MOST_TERMS);
    }
    put_rest(out, report->outliers.count, MOST_COUNTS);
    fputs("</section>\n", out);
}

void bw_put_answers(FILE *out, const bw_report *report)
{
    if (report->summary->status == BW_INFEASIBLE)
        return;
    if (report->ranges.count)
        put_ranges(out, report);
    if (report->components)
        put_components(out, report->scene->model, report->components);
    if (report->outliers.count)
        put_outliers(out, report);
}
