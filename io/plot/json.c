#include "io/plot/json.h"

#include "io/plot/markup.h"

static const char *truth(bool is_true) { return is_true ? "true" : "false"; }

static void put_array(FILE *out, const char *key, const void *bytes, size_t size)
{
    fprintf(out, "\"%s\":\"", key);
    bw_put_base64(out, bytes, size);
    fputs("\"", out);
}

static void put_grids(FILE *out, const bw_scene *scene, const bw_layer *layer)
{
    fputs("\"grids\":[", out);
    for (size_t pair = 0; layer->is_gridded && pair < bw_scene_pairs(scene); pair++) {
        const bw_grid *grid = &layer->grids[pair];
        fprintf(out, "%s\n{\"side\":%zu,", pair ? "," : "", grid->side);
        put_array(out, "patches", grid->patches.at, grid->patches.count * sizeof *grid->patches.at);
        fputs("}", out);
    }
    fputs("]", out);
}

static void put_layers(FILE *out, const bw_scene *scene)
{
    fputs("\"layers\":[", out);
    for (bw_kind kind = 0; kind < BW_KIND_COUNT; kind++) {
        const bw_layer *layer = &scene->layers[kind];
        fprintf(out,
                "%s\n{\"name\":\"%s\",\"fill\":\"%s\",\"edge\":\"%s\",\"meaning\":\"%s\",\"count\":"
                "%.0f,",
                kind ? "," : "", bw_kind_name(kind), bw_look_of(kind)->fill, bw_look_of(kind)->edge,
                bw_look_of(kind)->meaning, (double)layer->count);
        put_array(out, "boxes", layer->boxes.at, layer->boxes.count * sizeof *layer->boxes.at);
        fputs(",", out);
        put_array(out, "clusters", layer->clusters.at,
                  layer->clusters.count * sizeof *layer->clusters.at);
        fputs(",", out);
        put_grids(out, scene, layer);
        fputs("}", out);
    }
    fputs("],\n\"colours\":[", out);
    for (size_t i = 0; scene->cluster_of && i < BW_CLUSTER_COLOURS; i++) {
        fprintf(out, "%s\n{\"fill\":\"%s\",", i ? "," : "", bw_cluster_colour(i));
        put_grids(out, scene, &scene->layers[BW_KIND_COUNT + i]);
        fputs("}", out);
    }
    fputs("],\n\"order\":[", out);
    for (int i = 0; i < BW_KIND_COUNT; i++)
        fprintf(out, "%s%d", i ? "," : "", bw_scene_order(scene)[i]);
    fputs("],\"ramp\":[", out);
    for (int i = 0; i < BW_RAMP_STOPS; i++)
        fprintf(out, "%s%u", i ? "," : "", bw_ramp_stop(i));
    fputs("],\n", out);
}

static void put_axes(FILE *out, const bw_scene *scene)
{
    fputs("\"axes\":[", out);
    for (size_t a = 0; a < scene->axis_count; a++) {
        const bw_axis *axis = &scene->axes[a];
        const size_t variable = axis->lo_column / 2;
        fprintf(out,
                "%s\n{\"lo\":%.17g,\"hi\":%.17g,\"variable\":%zu,\"isInteger\":%s,\"isDiscrete\":%"
                "s,\"showsKinds\":%s,\"isOpen\":%s}",
                a ? "," : "", axis->range.lo, axis->range.hi, variable, truth(axis->is_integer),
                truth(bw_is_discrete(&scene->model->variables.at[variable])),
                truth(bw_axis_shows_kinds(axis)),
                truth(axis->is_open_below || axis->is_open_above));
    }
    fputs("],\n", out);
}

/* Text from a model goes only into escaped markup, where the script finds it. */
static void put_listed_names(FILE *out, const bw_report *report)
{
    fputs("<div id='names' hidden>", out);
    for (size_t v = 0; report->listing->rows.count && v < report->listing->variables; v++) {
        const bw_variable *variable = &report->scene->model->variables.at[v];
        fputs(bw_is_discrete(variable) ? "<i class='discrete'>" : "<i>", out);
        bw_put_text(out, variable->name);
        fputs("</i>", out);
    }
    fputs("</div>\n", out);
}

void bw_put_report_data(FILE *out, const bw_report *report)
{
    const bw_scene *scene = report->scene;
    const bw_summary *s = report->summary;
    put_listed_names(out, report);
    fprintf(out,
            "<script type='application/json' "
            "id='data'>{\"areSamples\":%s,\"isProjection\":%s,\"isOptimum\":%s,\"isRanges\":%s,"
            "\"isRunning\":%s,\"total\":%.0f,\"variables\":%zu,\n",
            truth(scene->are_samples), truth(bw_scene_is_projection(scene)), truth(s->sense),
            truth(s->ranges), truth(s->reason == BW_SNAPSHOT && !bw_has_all_samples(s)),
            (double)scene->kept, scene->model->variables.count);
    put_axes(out, scene);
    put_layers(out, scene);
    put_array(out, "listed", report->listing->rows.at,
              report->listing->rows.count * sizeof(double));
    fputs(",\n", out);
    put_array(out, "milestones", report->milestones,
              report->milestone_count * sizeof(bw_milestone));
    fputs(",\n", out);
    put_array(out, "brackets", report->brackets, report->bracket_count * sizeof(bw_bracket));
    fputs("}</script>\n", out);
}
