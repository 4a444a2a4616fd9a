#include "cli/components.h"

#include <inttypes.h>

#include "cli/json.h"
#include "cli/listing.h"
#include "cli/report.h"

static uint64_t count_boxes(const bw_component *cluster)
{
    uint64_t count = 0;
    for (bw_kind kind = 0; kind < BW_KIND_COUNT; kind++)
        count += cluster->boxes[kind];
    return count;
}

static void print_claim(FILE *out, const bw_components *found)
{
    const size_t count = found->count, proved = found->at_least;
    if (found->vars)
        fprintf(out, "Projected on %s, the", found->vars);
    fputs(found->vars ? " solution set " : "The solution set ", out);
    if (proved)
        fprintf(out, "has at least %s connected component%s.\n", grouped(proved).text,
                proved == 1 ? "" : "s");
    else
        fputs("may be empty: no solution was proved.\n", out);
    if (count == 1) {
        fputs("Every solution lies in one cluster of boxes, so none were proved apart.\n", out);
        return;
    }
    fprintf(out, "Every solution lies in one of %s clusters of boxes, which are proved apart.\n",
            grouped(count).text);
    if (proved && proved < count)
        fprintf(out, "%s of them may be stray boxes that hold no solution.\n",
                grouped(count - proved).text);
}

static void print_cluster(FILE *out, const bw_model *model, const bw_components *found,
                          size_t index)
{
    const bw_component *cluster = &found->clusters[index];
    const uint64_t boxes = count_boxes(cluster);
    fprintf(out, "cluster %zu: %s box%s", index, grouped(boxes).text, boxes == 1 ? "" : "es");
    if (cluster->boxes[BW_PENDING])
        fprintf(out, ", %s pending", grouped(cluster->boxes[BW_PENDING]).text);
    fputs(cluster->solution ? "\n" : ", no solution proved\n", out);
    if (boxes > 1 || !cluster->boxes[BW_CERTIFIED]) {
        fputs("  hull:", out);
        print_box(out, model, cluster->hull);
    }
    if (cluster->solution) {
        fputs("  a solution:", out);
        print_box(out, model, cluster->solution);
    }
}

/* If they are many, those with a solution go first. */
static void list_components(FILE *out, const bw_model *model, const bw_components *found)
{
    const size_t shown = found->count <= MAX_LISTED ? found->count : MAX_LISTED / 2;
    size_t unproved = found->at_least < shown ? shown - found->at_least : 0;
    fputc('\n', out);
    for (size_t i = 0, left = shown; left && i < found->count; i++)
        if (found->clusters[i].solution || unproved) {
            unproved -= !found->clusters[i].solution;
            left--;
            print_cluster(out, model, found, i);
        }
    if (shown < found->count)
        fprintf(out, "and %s more; --json lists them all\n", grouped(found->count - shown).text);
    fputc('\n', out);
}

static void print_advice(FILE *out, const arguments *given, const bw_summary *summary)
{
    if (summary->status == BW_STOPPED && !run_file_of(given))
        fputs("A larger --eps ends sooner. ", out);
    if (summary->status == BW_STOPPED)
        print_how_to_resume(out, given, "");
    else if (summary->boxes[BW_UNDECIDED])
        fputs("A cluster may hold several components, which a smaller --eps may tell apart.\n",
              out);
}

void print_components(FILE *out, const arguments *given, const bw_solver *solver, const char *cause)
{
    const bw_summary *summary = bw_solver_summary(solver);
    const bw_components *found = bw_solver_components(solver);
    if (summary->status == BW_STOPPED)
        fprintf(out, "Stopped %s. Boxes that are still pending may join clusters.\n", cause);
    if (found->count)
        print_claim(out, found);
    else
        fputs("Infeasible: the model is proved to have no solution, and so no component.\n", out);
    print_tolerance(out, summary->tolerance);
    if (found->count)
        list_components(out, bw_solver_model(solver), found);
    print_advice(out, given, summary);
}

void print_components_json(FILE *out, const bw_solver *solver)
{
    const bw_components *found = bw_solver_components(solver);
    if (!found)
        return;
    const size_t variables = bw_model_variable_count(bw_solver_model(solver));
    fprintf(out, ", \"count\": %zu, \"at_least\": %zu, \"components\": [", found->count,
            found->at_least);
    for (size_t i = 0; i < found->count; i++) {
        const bw_component *cluster = &found->clusters[i];
        fputs(i ? ", {\"hull\": " : "{\"hull\": ", out);
        print_bounds(out, cluster->hull, variables);
        fprintf(out, ", \"proved\": %s, \"solution\": ", cluster->solution ? "true" : "false");
        if (cluster->solution)
            print_bounds(out, cluster->solution, variables);
        else
            fputs("null", out);
        for (bw_kind kind = 0; kind < BW_KIND_COUNT; kind++)
            fprintf(out, "%s\"%s\": %" PRIu64, kind ? ", " : ", \"boxes\": {", bw_kind_name(kind),
                    cluster->boxes[kind]);
        fputs("}}", out);
    }
    fputc(']', out);
}
