/* The frame of the page. Its scripts, in io/plot/page, draw the pictures and fill the table. */
#include "io/plot/html.h"

#include <string.h>

#include "io/plot/answers.h"
#include "io/plot/json.h"
#include "io/plot/markup.h"

/* Files, one after another, as a string. */
#define PART(name) ".incbin \"io/plot/page/" name "\"\n"
#define EMBED(name, parts)                                                                  \
    __asm__(".pushsection .rodata\n.globl " #name "\n.hidden " #name "\n" #name ":\n" parts \
            ".byte 0\n.popsection")

extern const char bw_report_style[], bw_report_script[];
EMBED(bw_report_style, PART("style.css"));
EMBED(bw_report_script, PART("chart.js") PART("data.js") PART("state.js") PART("paint.js")
                            PART("view.js") PART("input.js") PART("table.js") PART("overview.js")
                                PART("progress.js") PART("main.js"));

static void put_kinds(FILE *out, const bw_scene *scene, const bw_summary *s)
{
    fputs("<h2>Kinds of box</h2><div class='scroll'><table "
          "id='kinds'><tr><th>show<th>boxes<th>volume<th>meaning\n",
          out);
    for (bw_kind kind = 0; kind < BW_KIND_COUNT; kind++) {
        const bool is_drawn = scene->layers[kind].count > 0;
        fprintf(out,
                "<tr><td><label><input type='checkbox' id='%s' autocomplete='off' %s><i "
                "style='background:%s'></i>%s</label><td>",
                bw_kind_name(kind), is_drawn ? "checked" : "disabled", bw_look_of(kind)->fill,
                bw_kind_name(kind));
        bw_put_count(out, s->boxes[kind]);
        fprintf(out, "<td>%.6g<td>%s\n", s->volume[kind], bw_look_of(kind)->meaning);
    }
    fputs("</table></div>\n", out);
}

static void put_choice(FILE *out, const bw_scene *scene, const char *id)
{
    fprintf(out, "<label>%s <select id='%s' autocomplete='off'>", id, id);
    for (size_t a = 0; a < scene->axis_count; a++) {
        fputs("<option>", out);
        bw_put_text(out, scene->axes[a].name);
        fputs("</option>", out);
    }
    fputs("</select></label>\n", out);
}

static void put_view(FILE *out, const bw_scene *scene, const bw_summary *summary)
{
    fputs("<div class='pair'><section><div class='controls'>\n", out);
    put_choice(out, scene, "across");
    put_choice(out, scene, "up");
    if (scene->cluster_of)
        fputs("<label>colour <select id='colour' "
              "autocomplete='off'><option>cluster<option>kind</select></label>\n",
              out);
    fputs("<span><button id='in' aria-label='Zoom in'>+</button> <button id='out' aria-label='Zoom "
          "out'>&minus;</button> "
          "<button id='reset'>Reset</button></span></div>\n"
          "<div id='stage'><canvas id='view' tabindex='0' role='application' aria-label='The "
          "boxes' aria-describedby='help'></canvas>"
          "<canvas id='marks'></canvas></div>\n"
          "<noscript>The pictures and the table need JavaScript.</noscript>\n"
          "<p class='note' id='key' hidden></p></section>\n"
          "<section><div id='readout' tabindex='0' aria-live='polite'></div>\n<p class='note' "
          "id='remarks'></p>\n"
          "<p class='note' id='help'>Point at a box, or click it; click again for the one beneath. "
          "Drag to move. "
          "Pinch, or scroll with Ctrl, to zoom. Keys: arrows move, + and &minus; zoom, Home "
          "resets, Enter picks the box at the centre, "
          "N and P go to the next and the previous.</p>\n",
          out);
    put_kinds(out, scene, summary);
    fputs("</section></div>\n", out);
}

static void put_table_and_overview(FILE *out)
{
    fputs("<section id='listing'><h2>Values</h2><div class='controls'>"
          "<label>list <select id='list' autocomplete='off'></select></label>"
          "<span><button id='earlier' aria-label='Previous page'>&lsaquo;</button> <span "
          "id='page'></span> "
          "<button id='later' aria-label='Next page'>&rsaquo;</button></span><button "
          "id='save'>Save as CSV</button></div>\n"
          "<div class='scroll'><table id='rows'></table></div><p id='exact'></p><p class='note' "
          "id='omitted'></p></section>\n"
          "<section id='parallel-part' hidden><h2>Parallel coordinates</h2><canvas id='parallel' "
          "role='img' aria-label='Parallel coordinates'></canvas>"
          "<p class='note' id='parallel-note'></p></section>\n"
          "<section id='pairs-part' hidden><h2>Pairs of variables</h2><p class='note'>Choose one "
          "to see it above.</p><div id='pairs'></div></section>\n",
          out);
}

static void put_progress(FILE *out, const bw_summary *s)
{
    fprintf(out,
            "<section><h2>Progress</h2><div class='controls'><label>show <select id='measure' "
            "autocomplete='off'>%s</select></label></div>\n"
            "<canvas id='progress' role='img' aria-label='Progress over time'></canvas>\n<p "
            "class='note'>",
            s->is_volume ? "<option>bracket<option>width"
                         : "<option>boxes<option>volume<option>nodes");
    bw_put_count(out, s->nodes);
    fprintf(out, " node%s in %.3g s (%s %g, %d thread%s, %s)</p></section>\n",
            s->nodes == 1 ? "" : "s", s->seconds, s->is_volume ? "gap" : "eps",
            s->is_volume ? s->gap : s->eps, s->threads, s->threads == 1 ? "" : "s", s->isa);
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

void bw_write_html(FILE *out, const bw_report *report)
{
    const bw_scene *scene = report->scene;
    const char *path = scene->model->source_name, *slash = strrchr(path, '/'),
               *name = slash ? slash + 1 : path;
    fputs("<!DOCTYPE html>\n<html lang='en'><head><meta charset='utf-8'>\n"
          "<meta name='viewport' content='width=device-width, initial-scale=1'>\n"
          "<meta http-equiv='Content-Security-Policy' content=\"default-src 'none'; style-src "
          "'unsafe-inline'; script-src 'unsafe-inline'\">\n<title>",
          out);
    bw_put_text(out, name);
    fprintf(out, " &ndash; Boxwood</title>\n<style>\n%s</style></head>\n<body><header><h1>",
            bw_report_style);
    bw_put_text(out, name);
    fputs("</h1>\n", out);
    bw_put_verdict(out, report);
    fputs("<p id='following' hidden><label><input type='checkbox' id='follow' autocomplete='off'> "
          "Reload every 5 seconds, to follow the run</label></p>\n"
          "</header><main>\n",
          out);
    if (report->ranges.count)
        bw_put_answers(out, report);
    if (!report->summary->is_volume) {
        put_view(out, scene, report->summary);
        if (!report->ranges.count)
            bw_put_answers(out, report);
        put_table_and_overview(out);
    }
    put_progress(out, report->summary);
    put_model(out, scene->model);
    fputs("</main>\n", out);
    bw_put_report_data(out, report);
    fprintf(out, "<script>\n%s</script></body></html>\n", bw_report_script);
}
