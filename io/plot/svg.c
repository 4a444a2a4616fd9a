/* The picture uses no ids and no style sheet, so that several can stand in one page. */
#include "io/plot/svg.h"

#include <math.h>
#include <string.h>

#include "io/plot/markup.h"

/* In pixels, from the frame's upper left corner. Boxes are placed in tenths of a pixel. */
enum { SIDE = 480, TOP = 16, BELOW = 52, LEGEND = SIDE + 20, LEGEND_WIDTH = 200, FINE = 10 };
enum { FEW_BOXES = 200, MOST_MARKED = 1000, NUMBERED_SAMPLES = 20 };

static double across(const bw_scene *scene, double x)
{
    return SIDE * bw_axis_place(&scene->axes[0], x);
}
static double down(const bw_scene *scene, double y)
{
    return SIDE * (1 - bw_axis_place(&scene->axes[1], y));
}

typedef struct {
    double left, right, top, bottom;
} outline;

static outline outline_of(const bw_scene *scene, const double *box)
{
    return (outline){across(scene, box[1]), across(scene, box[2]), down(scene, box[4]),
                     down(scene, box[3])};
}

/* Kinds differ in shape too. Leaves the element open for more attributes. */
static void begin_marker(FILE *out, bw_kind kind, double x, double y, double radius)
{
    if (kind == BW_CERTIFIED)
        fprintf(out, "<circle cx='%.1f' cy='%.1f' r='%g'", x, y, radius);
    else if (kind == BW_UNDECIDED)
        fprintf(out, "<path d='M%.1f %.1fl%g %gl-%g %gl-%g-%gz'", x, y - radius, radius, radius,
                radius, radius, radius, radius);
    else
        fprintf(out, "<rect x='%.1f' y='%.1f' width='%g' height='%g'", x - radius, y - radius,
                2 * radius, 2 * radius);
}

static void draw_patches(FILE *out, const bw_grid *grid)
{
    enum { PER_PATH = 2000 }; /* renderers are slow on one long path */
    const double cell = (double)SIDE / grid->side;
    fprintf(out, "<g transform='matrix(%.9g 0 0 %.9g 0 %d)' stroke-width='%g'><path d='", cell,
            -cell, SIDE, 0.6 / cell);
    for (size_t i = 0; i < grid->patches.count; i++) {
        const bw_patch p = grid->patches.at[i];
        if (i && i % PER_PATH == 0)
            fputs("'/>\n<path d='", out);
        fprintf(out, "M%d %dh%dv%dH%dz", p.left, p.bottom, p.right - p.left, p.top - p.bottom,
                p.left);
    }
    fputs("'/></g>\n", out);
}

/* No side is rounded to nothing, so the stroke keeps each box in sight. */
static void draw_boxes(FILE *out, const bw_scene *scene, bw_kind kind)
{
    const bw_layer *layer = &scene->layers[kind];
    const int stroke = kind == BW_CERTIFIED || scene->kept <= FEW_BOXES ? 15
                       : kind == BW_UNDECIDED                           ? 8
                                                                        : 4;
    fprintf(out, "<path transform='scale(%g)' stroke-width='%d' d='", 1.0 / FINE, stroke);
    for (size_t at = 0; at < layer->boxes.count; at += bw_scene_stride(scene)) {
        const outline o = outline_of(scene, layer->boxes.at + at);
        const long left = lround(FINE * o.left), top = lround(FINE * o.top),
                   width = lround(FINE * o.right) - left, height = lround(FINE * o.bottom) - top;
        fprintf(out, "M%ld %ldh%ldv%ldH%ldz", left, top, width ? width : 1, height ? height : 1,
                left);
    }
    fputs("'/>\n", out);
}

static bool is_speck(outline o) { return o.right - o.left < 3 && o.bottom - o.top < 3; }

static bool is_near_larger_box(const bw_scene *scene, const bw_layer *layer, outline speck)
{
    enum { NEAR = 12 };
    for (size_t at = 0; at < layer->boxes.count; at += bw_scene_stride(scene)) {
        const outline o = outline_of(scene, layer->boxes.at + at);
        if (!is_speck(o) && o.left < speck.right + NEAR && speck.left < o.right + NEAR &&
            o.top < speck.bottom + NEAR && speck.top < o.bottom + NEAR)
            return true;
    }
    return false;
}

/* Where boxes are few, a speck is a result of its own, such as a root. Among the inner boxes of a
 * paving it is not, nor among the larger pieces of a curve. */
static void mark_specks(FILE *out, const bw_scene *scene, bw_kind kind)
{
    const bw_layer *layer = &scene->layers[kind];
    if (kind == BW_CERTIFIED ? layer->count > MOST_MARKED : scene->kept > FEW_BOXES)
        return;
    for (size_t at = 0; at < layer->boxes.count; at += bw_scene_stride(scene)) {
        const outline o = outline_of(scene, layer->boxes.at + at);
        if (is_speck(o) && !is_near_larger_box(scene, layer, o)) {
            begin_marker(out, kind, (o.left + o.right) / 2, (o.top + o.bottom) / 2, 4);
            fputs("/>\n", out);
        }
    }
}

/* Moves a sample's number up or down from its place until it is clear of the earlier ones. */
static void draw_numbers(FILE *out, outline *places, size_t count)
{
    enum { WIDTH = 14, HEIGHT = 10 };
    for (size_t i = 0; i < count; i++) {
        const double x = places[i].left, dot = places[i].top;
        bool is_clear = false;
        for (int step = 0; !is_clear; step++) {
            const int lines = step % 2 ? (step + 1) / 2 : -step / 2;
            places[i].bottom = dot - 5 + (HEIGHT + 1) * lines;
            is_clear = true;
            for (size_t k = 0; k < i; k++)
                is_clear &= fabs(places[k].left - x) >= WIDTH ||
                            fabs(places[k].bottom - places[i].bottom) >= HEIGHT;
        }
        fprintf(out, "<text x='%.1f' y='%.1f'>%zu</text>\n", x + 4, places[i].bottom, i + 1);
    }
}

/* The first samples are the best spread, so they go on top. */
static void draw_samples(FILE *out, const bw_scene *scene)
{
    const size_t stride = bw_scene_stride(scene);
    const double radius = scene->kept <= 500 ? 4 : scene->kept <= 5000 ? 2.5 : 1.5;
    size_t left[BW_KIND_COUNT], numbered = 0;
    outline places[NUMBERED_SAMPLES] = {0};
    for (int kind = 0; kind < BW_KIND_COUNT; kind++)
        left[kind] = scene->layers[kind].boxes.count;
    fputs("<g class='samples' font-size='11'>\n", out);
    for (uint64_t order = scene->kept; order--;)
        for (int kind = 0; kind < BW_KIND_COUNT; kind++) {
            if (!left[kind] || scene->layers[kind].boxes.at[left[kind] - stride] != (double)order)
                continue;
            left[kind] -= stride;
            const outline o = outline_of(scene, scene->layers[kind].boxes.at + left[kind]);
            const double x = (o.left + o.right) / 2, y = (o.top + o.bottom) / 2;
            begin_marker(out, (bw_kind)kind, x, y, radius);
            fprintf(out, " fill='#%06x'/>\n",
                    bw_ramp((double)order / fmax((double)scene->kept - 1, 1)));
            if (order < NUMBERED_SAMPLES) {
                places[order] = (outline){.left = x, .top = y};
                numbered++;
            }
        }
    /* Some of the first may be of a kind that is merged. */
    if (numbered == NUMBERED_SAMPLES || numbered == scene->kept)
        draw_numbers(out, places, numbered);
    fputs("</g>\n", out);
}

static bool is_drawn_in_order(const bw_scene *scene, bw_kind kind)
{
    return scene->are_samples && !scene->layers[kind].is_gridded;
}

static void draw_layers(FILE *out, const bw_scene *scene)
{
    for (int i = 0; i < BW_KIND_COUNT; i++) {
        const bw_kind kind = bw_scene_order(scene)[i];
        const bw_layer *layer = &scene->layers[kind];
        if (!layer->count || is_drawn_in_order(scene, kind))
            continue;
        const bw_look *look = bw_look_of(kind);
        const bool has_edges = !layer->is_gridded && !bw_scene_is_projection(scene);
        fprintf(out, "<g class='%s' fill='%s' stroke='%s'>\n", bw_kind_name(kind), look->fill,
                has_edges ? look->edge : look->fill);
        if (layer->is_gridded)
            draw_patches(out, &layer->grids[0]);
        else
            draw_boxes(out, scene, kind);
        mark_specks(out, scene, kind);
        fputs("</g>\n", out);
    }
    if (scene->are_samples)
        draw_samples(out, scene);
}

static void draw_name(FILE *out, const char *name, int x, int y, int angle)
{
    fprintf(out,
            "<text class='axis' transform='translate(%d %d)rotate(%d)' text-anchor='middle' "
            "font-size='%.1f'>",
            x, y, angle, fmin(15, 1.6 * SIDE / ((double)strlen(name) + 1)));
    bw_put_text(out, name);
    fputs("</text>\n", out);
}

/* The room that the vertical axis needs. */
static int left_margin(const bw_scene *scene)
{
    bw_tick ticks[BW_MOST_TICKS];
    size_t longest = 2;
    for (size_t i = bw_axis_ticks(&scene->axes[1], ticks); i--;)
        longest = strlen(ticks[i].label) > longest ? strlen(ticks[i].label) : longest;
    return 40 + 8 * (int)longest;
}

static void draw_axes(FILE *out, const bw_scene *scene)
{
    bw_tick ticks[BW_MOST_TICKS];
    for (size_t i = bw_axis_ticks(&scene->axes[0], ticks); i--;) {
        const double x = across(scene, ticks[i].value);
        fprintf(out,
                "<path d='M%.1f %dv5' stroke='#444'/><text x='%.1f' y='%d' "
                "text-anchor='middle'>%s</text>\n",
                x, SIDE, x, SIDE + 19, ticks[i].label);
    }
    for (size_t i = bw_axis_ticks(&scene->axes[1], ticks); i--;) {
        const double y = down(scene, ticks[i].value);
        fprintf(out,
                "<path d='M0 %.1fh-5' stroke='#444'/><text x='-8' y='%.1f' "
                "text-anchor='end'>%s</text>\n",
                y, y + 4, ticks[i].label);
    }
    fprintf(out, "<rect width='%d' height='%d' fill='none' stroke='#444'/>\n", SIDE, SIDE);
    draw_name(out, scene->axes[0].name, SIDE / 2, SIDE + 41, 0);
    draw_name(out, scene->axes[1].name, 20 - left_margin(scene), SIDE / 2, -90);
}

static void draw_note(FILE *out, int *y, const char *text)
{
    fprintf(out, "<text x='%d' y='%d' font-size='11' fill='#555'>%s</text>\n", LEGEND, *y += 17,
            text);
}

static void draw_ramp(FILE *out, int *y)
{
    enum { STEPS = 30, STEP = 5 };
    for (int i = 0; i < STEPS; i++)
        fprintf(out, "<rect x='%d' y='%d' width='%d' height='10' fill='#%06x'/>", LEGEND + i * STEP,
                *y, STEP + 1, bw_ramp(i / (STEPS - 1.0)));
    *y += 8;
    draw_note(out, y, "order found: first to last");
    *y += 10;
}

static void draw_legend(FILE *out, const bw_scene *scene, const bw_summary *summary)
{
    int y = 12;
    bool has_order = false, has_grid = false, is_open = false;
    for (bw_kind kind = 0; kind < BW_KIND_COUNT; kind++) {
        if (!scene->layers[kind].count)
            continue;
        const bool is_in_order = is_drawn_in_order(scene, kind);
        has_order |= is_in_order;
        has_grid |= scene->layers[kind].is_gridded;
        begin_marker(out, is_in_order ? kind : BW_INNER, LEGEND + 6, y - 4, 6);
        fprintf(out, " fill='%s' stroke='%s'/><text x='%d' y='%d'>",
                is_in_order ? "#fff" : bw_look_of(kind)->fill,
                is_in_order ? "#444" : bw_look_of(kind)->edge, LEGEND + 20, y);
        bw_put_count(out, scene->layers[kind].count);
        fprintf(out, " %s</text><text x='%d' y='%d' font-size='11' fill='#555'>%s</text>\n",
                bw_kind_name(kind), LEGEND + 20, y + 15, bw_look_of(kind)->meaning);
        y += 40;
    }
    if (has_order)
        draw_ramp(out, &y);
    for (int a = 0; a < 2; a++)
        is_open |= scene->axes[a].is_open_below || scene->axes[a].is_open_above;
    if (summary && summary->status == BW_STOPPED && !bw_has_all_samples(summary))
        draw_note(out, &y, "The run has not finished.");
    if (scene->kept && bw_scene_is_projection(scene))
        draw_note(out, &y, "Other variables are left out.");
    if (has_grid)
        draw_note(out, &y, "Boxes are merged on a grid.");
    if (is_open)
        draw_note(out, &y, "Boxes go on past the frame.");
}

void bw_write_svg(FILE *out, const bw_scene *scene, const bw_summary *summary)
{
    const int left = left_margin(scene), width = left + LEGEND + LEGEND_WIDTH,
              height = TOP + SIDE + BELOW;
    fprintf(out,
            "<svg xmlns='http://www.w3.org/2000/svg' width='%d' height='%d' viewBox='0 0 %d %d' "
            "role='img' font-family='sans-serif' font-size='13' fill='#222'>\n<title>",
            width, height, width, height);
    bw_put_text(out, scene->axes[1].name);
    fputs(" against ", out);
    bw_put_text(out, scene->axes[0].name);
    fprintf(
        out,
        "</title>\n<rect width='%d' height='%d' fill='#fff'/>\n<g transform='translate(%d %d)'>\n",
        width, height, left, TOP);
    draw_layers(out, scene);
    if (!scene->kept)
        fprintf(out, "<text x='%d' y='%d' text-anchor='middle' font-size='15'>%s</text>\n",
                SIDE / 2, SIDE / 2,
                summary && summary->status == BW_INFEASIBLE ? "Proved to have no solution"
                                                            : "No boxes");
    draw_axes(out, scene);
    draw_legend(out, scene, summary);
    fputs("</g>\n</svg>\n", out);
}
