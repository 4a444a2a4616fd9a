/* Pictures of run files, and of rows in memory. */
#include <locale.h>
#include <stdlib.h>
#include <strings.h>

#include "api/kinds/volume.h"
#include "api/plot/timeline.h"
#include "api/solver/replay.h"
#include "core/base/error.h"
#include "core/base/rounding.h"
#include "io/plot/html.h"
#include "io/plot/svg.h"
#include "io/text_buffer.h"

typedef struct {
    bw_scene scene;
    const bw_summary *summary; /* or NULL */
    bool is_report;
    /* Of a report. */
    bw_timeline timeline;
    bw_listing listing;
    bw_report report;
} plot;

static ssize_t add_to_buffer(void *buffer, const char *bytes, size_t size)
{
    bw_text_buffer_add(buffer, bytes, size);
    return (ssize_t)size;
}

/* The caller frees the text. A buffer remembers a failure to grow, which open_memstream does not.
 */
static char *render(const plot *p, bw_error *error)
{
    bw_text_buffer buffer = {0};
    const locale_t plain = newlocale(LC_ALL_MASK, "C", (locale_t)0);
    FILE *out =
        plain ? fopencookie(&buffer, "w", (cookie_io_functions_t){.write = add_to_buffer}) : NULL;
    if (out) {
        const locale_t callers = uselocale(plain);
        if (p->is_report)
            bw_write_html(out, &p->report);
        else
            bw_write_svg(out, &p->scene, p->summary);
        uselocale(callers);
        fclose(out);
    }
    if (plain)
        freelocale(plain);
    buffer.has_failed |= !out;
    char *text = bw_text_buffer_finish(&buffer);
    if (!text)
        bw_fail_memory(error);
    return text;
}

static void survey(plot *p, const double *rows, size_t count)
{
    bw_scene_survey(&p->scene, rows, count);
    if (p->is_report)
        bw_listing_survey(&p->listing, rows, count);
}

/* Clusters have their own rows, which are drawn in place of these. */
static void read_rows(void *context, const double *rows, size_t count)
{
    plot *p = context;
    if (!p->report.components)
        survey(p, rows, count);
    if (p->is_report)
        bw_timeline_add(&p->timeline, rows, count);
}

/* Returns false if memory runs out. */
static bool gather_report(plot *p, const bw_solver *solver)
{
    bw_report *report = &p->report;
    bw_timeline_finish(&p->timeline);
    *report = (bw_report){&p->scene,
                          &p->listing,
                          p->summary,
                          *solver->run.options.projection,
                          p->timeline.milestones,
                          p->timeline.count,
                          .components = report->components};
    if (p->summary->is_volume)
        report->brackets = bw_brackets_of(&solver->run, &report->bracket_count);
    bool ok = bw_listing_settle(&p->listing, &p->scene);
    for (size_t i = 0; ok && bw_solver_range(solver, i); i++)
        ok = BW_PUSH(report->ranges, *bw_solver_range(solver, i));
    for (size_t i = 0; ok && bw_solver_outliers(solver, i); i++)
        ok = BW_PUSH(report->outliers, *bw_solver_outliers(solver, i));
    return ok;
}

static bool read_run(plot *p, bw_solver *solver, bw_error *error)
{
    const bw_components *components = p->report.components = bw_solver_components(solver);
    bw_listing_init(&p->listing, &p->scene);
    bw_solver_on_boxes(solver, read_rows, p);
    if ((p->is_report && !bw_timeline_init(&p->timeline, solver, error)) ||
        !bw_solver_run(solver, error))
        return false;
    if (components) {
        p->scene.cluster_of = components->cluster_of;
        survey(p, components->rows, components->row_count);
    }
    if ((p->is_report && !gather_report(p, solver) && !bw_fail_memory(error)) ||
        !bw_scene_plan(&p->scene, error))
        return false;
    bw_solver_on_boxes(solver, bw_scene_keep, &p->scene);
    if (components)
        bw_scene_keep(&p->scene, components->rows, components->row_count);
    return (components || bw_export_again(&solver->recorder, error)) &&
           bw_scene_finish(&p->scene, error);
}

/* The file is opened first, so that a bad path is refused before a long read. */
static bool plot_run(plot *p, bw_solver *solver, const char *path, bw_error *error)
{
    bw_outfile file;
    char *text =
        bw_outfile_open(&file, path, error) && read_run(p, solver, error) ? render(p, error) : NULL;
    const bool ok = text && bw_outfile_write(&file, text, strlen(text), error) &&
                    bw_outfile_commit(&file, error);
    bw_outfile_free(&file);
    free(text);
    return ok;
}

static bool has_extension(const char *path, const char *extension)
{
    const char *dot = strrchr(path, '.');
    return dot && !strcasecmp(dot, extension);
}

bool bw_plot(const char *run, const char *path, const char *variables, bw_error *error)
{
    plot p = {.is_report = has_extension(path, ".html")};
    if (!p.is_report && !has_extension(path, ".svg"))
        return bw_fail(error, BW_BAD_INPUT, "%s: a plot's name must end in .svg or .html", path);
    if (bw_is_same_file(run, path))
        return bw_fail(error, BW_BAD_INPUT, "%s is the run file; the plot needs another name",
                       path);
    bw_solver *solver = (p.is_report ? bw_solver_export : bw_solver_export_boxes)(run, error);
    if (!solver)
        return false;
    p.summary = &solver->summary;
    const bw_rounding callers = bw_round_nearest();
    const bool ok =
        (!solver->summary.is_volume || p.is_report ||
         bw_fail(error, BW_BAD_INPUT,
                 "%s is a run of 'volume', which keeps no boxes to draw; an .html report shows its "
                 "bracket",
                 run)) &&
        bw_scene_init(&p.scene, solver->run.model, variables, solver->run.options.samples > 0,
                      p.is_report ? BW_HTML_BUDGET : BW_SVG_BUDGET, error) &&
        plot_run(&p, solver, path, error);
    bw_round_restore(callers);
    bw_scene_free(&p.scene);
    free(p.timeline.milestones);
    free(p.listing.rows.at);
    free(p.report.ranges.at);
    free(p.report.outliers.at);
    bw_solver_free(solver);
    return ok;
}

static bool check_rows(const bw_model *model, const double *rows, size_t count, bw_error *error)
{
    for (size_t i = 0; i < count; i++) {
        const double *row = rows + i * (1 + 2 * model->variables.count);
        if (!(row[0] >= 0 && row[0] < BW_KIND_COUNT && row[0] == (int)row[0]))
            return bw_fail(error, BW_BAD_INPUT, "row %zu does not start with a kind of box", i);
        for (size_t v = 0; v < model->variables.count; v++)
            if (!(row[1 + 2 * v] <= row[2 + 2 * v]))
                return bw_fail(error, BW_BAD_INPUT, "row %zu has no interval for '%s'", i,
                               model->variables.at[v].name);
    }
    return true;
}

static char *plot_rows(plot *p, const double *rows, size_t count, bw_error *error)
{
    bw_scene_survey(&p->scene, rows, count);
    if (!bw_scene_plan(&p->scene, error))
        return NULL;
    bw_scene_keep(&p->scene, rows, count);
    return bw_scene_finish(&p->scene, error) ? render(p, error) : NULL;
}

char *bw_plot_boxes(const bw_model *model, const double *rows, size_t count, bool are_samples,
                    const char *variables, bw_error *error)
{
    plot p = {0};
    const bw_rounding callers = bw_round_nearest();
    const bool ok = check_rows(model, rows, count, error) &&
                    bw_scene_init(&p.scene, model, variables, are_samples, BW_SVG_BUDGET, error);
    char *svg = ok ? plot_rows(&p, rows, count, error) : NULL;
    bw_round_restore(callers);
    bw_scene_free(&p.scene);
    return svg;
}

void bw_plot_free(char *svg) { free(svg); }
