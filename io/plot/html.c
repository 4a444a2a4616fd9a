/* Text from a model goes only into escaped markup. The script gets numbers, and reads names from
 * the page. */
#include "io/plot/html.h"

#include <string.h>

#include "io/plot/markup.h"

/* A file as a string. */
#define EMBED(name, path)                                                       \
    __asm__(".pushsection .rodata\n.globl " #name "\n.hidden " #name "\n" #name \
            ":\n.incbin \"" path "\"\n.byte 0\n.popsection")

extern const char bw_report_style[], bw_report_chart[], bw_report_script[];
EMBED(bw_report_style, "io/plot/report.css");
EMBED(bw_report_chart, "io/plot/chart.js");
EMBED(bw_report_script, "io/plot/report.js");

static void put_verdict(FILE *out, const bw_summary *s)
{
    fputs("<p id='verdict'>", out);
    if (s->status == BW_INFEASIBLE)
        fputs("<strong>Infeasible:</strong> proved to have no solution.", out);
    else if (bw_has_all_samples(s))
        fputs("<strong>Sampled:</strong> the samples are shown in the order found.", out);
    else if (s->ranges)
        fprintf(out,
                "<strong>Ranges</strong> (%s): these are only the boxes at the ends of the ranges.",
                bw_status_name(s->status));
    else if (s->status == BW_STOPPED)
        fprintf(out,
                "<strong>Stopped</strong> (%s): <code>boxwood resume</code> goes on from here.",
                bw_reason_name(s->reason));
    else if (s->samples)
        fputs("<strong>Complete:</strong> the samples are shown in the order found.", out);
    else
        fprintf(out, "<strong>Complete:</strong> every %ssolution lies in one of these boxes.",
                s->sense ? "optimal " : "");
    if (s->sense && s->status != BW_INFEASIBLE)
        fprintf(out, " The %s lies in [%.17g, %.17g].",
                s->sense == BW_MINIMIZE ? "minimum" : "maximum", s->optimum[0], s->optimum[1]);
    fputs("</p>\n", out);
}

static void put_summary(FILE *out, const bw_scene *scene, const bw_summary *s)
{
    put_verdict(out, s);
    fputs("<table id='kinds'><tr><th>show<th>boxes<th>volume<th>meaning\n", out);
    for (bw_kind kind = 0; kind < BW_KIND_COUNT; kind++) {
        const bool is_drawn = scene->layers[kind].count > 0;
        fprintf(out,
                "<tr><td><label><input type='checkbox' id='%s' %s><i "
                "style='background:%s'></i>%s</label><td>",
                bw_kind_name(kind), is_drawn ? "checked" : "disabled", bw_look_of(kind)->fill,
                bw_kind_name(kind));
        bw_put_count(out, s->boxes[kind]);
        fprintf(out, "<td>%.6g<td>%s\n", s->volume[kind], bw_look_of(kind)->meaning);
    }
    fputs("</table>\n<p class='note'>", out);
    bw_put_count(out, s->nodes);
    fprintf(out, " node%s in %.3g s (eps %g, %d thread%s, %s)</p>\n", s->nodes == 1 ? "" : "s",
            s->seconds, s->eps, s->threads, s->threads == 1 ? "" : "s", s->isa);
    if (s->tolerance > 0)
        fprintf(out, "<p>Each equation need only hold within the tolerance %g.</p>\n",
                s->tolerance);
}

static void put_choice(FILE *out, const bw_scene *scene, const char *id, size_t chosen)
{
    fprintf(out, "<label>%s <select id='%s'>", id, id);
    for (size_t a = 0; a < scene->axis_count; a++) {
        fputs(a == chosen ? "<option selected>" : "<option>", out);
        bw_put_text(out, scene->axes[a].name);
        fputs("</option>", out);
    }
    fputs("</select></label>\n", out);
}

static void put_view(FILE *out, const bw_scene *scene)
{
    fputs("<section><h2>Boxes</h2><div class='controls'>\n", out);
    put_choice(out, scene, "across", 0);
    put_choice(out, scene, "up", 1);
    fputs("<button id='in' aria-label='Zoom in'>+</button><button id='out' aria-label='Zoom "
          "out'>&minus;</button><button id='reset'>Reset</button></div>\n"
          "<canvas id='view' tabindex='0' role='img' aria-label='The boxes'></canvas>\n"
          "<noscript>The pictures need JavaScript.</noscript>\n"
          "<p class='note'>Scroll to zoom, and drag to move. <span id='pointer'></span></p>\n"
          "<p class='note' id='remarks'></p>\n",
          out);
    const size_t shown = scene->axis_count - bw_axis_shows_kinds(&scene->axes[1]);
    if (shown < scene->model->variables.count)
        fprintf(out,
                "<p class='note'>This page has room for %zu of the %zu variables. "
                "<code>--vars</code> brings in others.</p>\n",
                shown, scene->model->variables.count);
    fputs("</section>\n", out);
}

static void put_model(FILE *out, const bw_model *model)
{
    enum { LONGEST = 30000 };
    if (!model->source || strlen(model->source) > LONGEST)
        return;
    fputs("<details><summary>Model</summary><pre>", out);
    bw_put_text(out, model->source);
    fputs("</pre></details>\n", out);
}

static const char *truth(bool is_true) { return is_true ? "true" : "false"; }

static void put_layer(FILE *out, const bw_scene *scene, bw_kind kind)
{
    const bw_layer *layer = &scene->layers[kind];
    fprintf(out, "{\"name\":\"%s\",\"fill\":\"%s\",\"edge\":\"%s\",\"boxes\":\"",
            bw_kind_name(kind), bw_look_of(kind)->fill, bw_look_of(kind)->edge);
    bw_put_base64(out, layer->boxes.at, layer->boxes.count * sizeof *layer->boxes.at);
    fputs("\",\"grids\":[", out);
    for (size_t pair = 0; layer->is_gridded && pair < bw_scene_pairs(scene); pair++) {
        const bw_grid *grid = &layer->grids[pair];
        fprintf(out, "%s\n{\"side\":%zu,\"patches\":\"", pair ? "," : "", grid->side);
        bw_put_base64(out, grid->patches.at, grid->patches.count * sizeof *grid->patches.at);
        fputs("\"}", out);
    }
    fputs("]}", out);
}

static void put_data(FILE *out, const bw_scene *scene, const bw_milestone *milestones, size_t count)
{
    fprintf(out,
            "<script type='application/json' "
            "id='data'>{\"areSamples\":%s,\"isProjection\":%s,\"total\":%.0f,\n\"axes\":[",
            truth(scene->are_samples), truth(bw_scene_is_projection(scene)), (double)scene->kept);
    for (size_t a = 0; a < scene->axis_count; a++) {
        const bw_axis *axis = &scene->axes[a];
        fprintf(
            out, "%s\n{\"lo\":%.17g,\"hi\":%.17g,\"isInteger\":%s,\"showsKinds\":%s,\"isOpen\":%s}",
            a ? "," : "", axis->range.lo, axis->range.hi, truth(axis->is_integer),
            truth(bw_axis_shows_kinds(axis)), truth(axis->is_open_below || axis->is_open_above));
    }
    fputs("],\n\"layers\":[", out);
    for (bw_kind kind = 0; kind < BW_KIND_COUNT; kind++) {
        fputs(kind ? ",\n" : "\n", out);
        put_layer(out, scene, kind);
    }
    fputs("],\n\"order\":[", out);
    for (int i = 0; i < BW_KIND_COUNT; i++)
        fprintf(out, "%s%d", i ? "," : "", bw_scene_order(scene)[i]);
    fputs("],\"ramp\":[", out);
    for (int i = 0; i < BW_RAMP_STOPS; i++)
        fprintf(out, "%s%u", i ? "," : "", bw_ramp_stop(i));
    fputs("],\n\"milestones\":\"", out);
    bw_put_base64(out, milestones, count * sizeof *milestones);
    fputs("\"}</script>\n", out);
}

void bw_write_html(FILE *out, const bw_scene *scene, const bw_summary *summary,
                   const bw_milestone *milestones, size_t count)
{
    const char *path = scene->model->source_name, *slash = strrchr(path, '/'),
               *name = slash ? slash + 1 : path;
    fputs("<!DOCTYPE html>\n<html lang='en'><head><meta charset='utf-8'>\n"
          "<meta name='viewport' content='width=device-width, initial-scale=1'>\n"
          "<meta http-equiv='Content-Security-Policy' content=\"default-src 'none'; style-src "
          "'unsafe-inline'; script-src 'unsafe-inline'\">\n<title>",
          out);
    bw_put_text(out, name);
    fprintf(out, " &ndash; Boxwood</title>\n<style>\n%s</style></head>\n<body><h1>",
            bw_report_style);
    bw_put_text(out, name);
    fputs("</h1>\n<main>\n", out);
    put_view(out, scene);
    fputs("<section><h2>Summary</h2>\n", out);
    put_summary(out, scene, summary);
    fputs("<h2>Progress</h2><div class='controls'><label>show <select "
          "id='measure'><option>boxes</option><option>volume</option><option>nodes</option></"
          "select></label></div>\n"
          "<canvas id='progress' role='img' aria-label='Progress over time'></canvas>\n",
          out);
    put_model(out, scene->model);
    fputs("</section></main>\n", out);
    put_data(out, scene, milestones, count);
    fprintf(out, "<script>\n%s\n%s</script></body></html>\n", bw_report_chart, bw_report_script);
}
