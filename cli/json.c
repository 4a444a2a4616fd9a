#include "cli/json.h"

#include <inttypes.h>
#include <math.h>
#include <stdlib.h>

#include "cli/answers.h"
#include "cli/components.h"
#include "cli/outliers.h"
#include "cli/ranges.h"

void print_string(FILE *out, const char *text)
{
    if (!text) {
        fputs("null", out);
        return;
    }
    fputc('"', out);
    for (; *text; text++)
        fprintf(out, (unsigned char)*text < ' ' || *text == '"' || *text == '\\' ? "\\u%04x" : "%c",
                *text);
    fputc('"', out);
}

void print_number(FILE *out, double x)
{
    char text[32] = "null";
    for (int digits = 15; isfinite(x) && digits <= 17; digits++) {
        snprintf(text, sizeof text, "%.*g", digits, x);
        if (strtod(text, NULL) == x)
            break;
    }
    fputs(text, out);
}

static void print_tolerance_json(FILE *out, double tolerance)
{
    if (tolerance > 0) {
        fputs(", \"tolerance\": ", out);
        print_number(out, tolerance);
    }
}

static void print_usage_json(FILE *out, const bw_model *model, const uint64_t *usage)
{
    size_t *order = rank_by_usage(model, usage);
    fputs(", \"usage\": {", out);
    for (size_t i = 0; order && i < bw_model_constraint_count(model); i++) {
        fputs(i ? ", " : "", out);
        print_string(out, bw_model_constraint_name(model, order[i]));
        fprintf(out, ": %" PRIu64, usage ? usage[order[i]] : 0);
    }
    fputc('}', out);
    free(order);
}

static void print_blame(FILE *out, const bw_model *model, const bw_summary *summary,
                        const blame *blamed)
{
    fprintf(out, ", \"explanation_bytes\": %" PRIu64 ", \"conflict\": [",
            summary->explanation_bytes);
    for (size_t k = 0, count = 0;
         summary->status == BW_INFEASIBLE && k < bw_model_constraint_count(model); k++)
        if (blamed->is_in_conflict[k]) {
            fputs(count++ ? ", " : "", out);
            print_string(out, bw_model_constraint_name(model, k));
        }
    fputc(']', out);
    if (blamed->usage)
        print_usage_json(out, model, blamed->usage);
}

static void print_workers(FILE *out, const bw_solver *solver)
{
    fputs(", \"workers\": [", out);
    for (size_t worker = 0; worker < bw_solver_worker_count(solver); worker++) {
        fputs(worker ? ", {" : "{", out);
        for (size_t i = 0; bw_statistic_at(i); i++) {
            fprintf(out, "%s\"%s\": ", i ? ", " : "", bw_statistic_at(i)->name);
            print_number(out, bw_solver_statistic(solver, worker, i));
        }
        fputc('}', out);
    }
    fputs("], \"serial_share\": ", out);
    print_number(out, bw_solver_serial_share(solver));
}

static void print_strings(FILE *out, const char *key, const char *const *strings, size_t count)
{
    fprintf(out, ", \"%s\": [", key);
    for (size_t i = 0; i < count; i++) {
        fputs(i ? ", " : "", out);
        print_string(out, strings[i]);
    }
    fputc(']', out);
}

static void print_diagnosis_json(FILE *out, const bw_diagnosis *diagnosis)
{
    if (!isfinite(diagnosis->miss))
        return;
    fputs(", \"miss\": ", out);
    print_number(out, diagnosis->miss);
    print_strings(out, "blocking", diagnosis->blocking, diagnosis->blocking_count);
    print_strings(out, "dependent", diagnosis->dependent, diagnosis->dependent_count);
}

void print_bounds(FILE *out, const double *row, size_t variables)
{
    for (size_t v = 0; v < variables; v++) {
        fputs(v ? ", [" : "[[", out);
        print_number(out, row[1 + 2 * v]);
        fputs(", ", out);
        print_number(out, row[2 + 2 * v]);
        fputc(']', out);
    }
    fputs(variables ? "]" : "[]", out);
}

static void print_extent_json(FILE *out, const bw_summary *summary, const bw_diagnosis *diagnosis,
                              size_t variables)
{
    if (!summary->hull)
        return;
    fputs(", \"hull\": ", out);
    print_bounds(out, summary->hull, variables);
    fputs(", \"widest_pending\": ", out);
    print_number(out, summary->widest_pending);
    if (!isnan(summary->volume_bounds[0])) {
        fputs(", \"volume_bounds\": [", out);
        print_number(out, summary->volume_bounds[0]);
        fputs(", ", out);
        print_number(out, summary->volume_bounds[1]);
        fputc(']', out);
    }
    if (diagnosis->solution) {
        fputs(", \"solution\": ", out);
        print_bounds(out, diagnosis->solution, variables);
    }
}

static void print_overview_json(FILE *out, const bw_overview *overview, size_t variables)
{
    fputs(", \"proved\": [", out);
    for (size_t i = 0; i < overview->proved_count; i++) {
        const double *row = overview->proved + i * (1 + 2 * variables);
        fprintf(out, "%s{\"kind\": \"%s\", \"box\": ", i ? ", " : "",
                bw_kind_name((bw_kind)row[0]));
        print_bounds(out, row, variables);
        fputc('}', out);
    }
    fputs("], \"clusters\": [", out);
    for (size_t i = 0; i < overview->cluster_count; i++) {
        const bw_box_cluster *cluster = &overview->clusters[i];
        fputs(i ? ", {\"hull\": " : "{\"hull\": ", out);
        print_bounds(out, cluster->hull, variables);
        fprintf(out, ", \"boxes\": %" PRIu64 ", \"wide\": %s, \"cause\": \"%s\", \"constraint\": ",
                cluster->boxes, cluster->is_wide ? "true" : "false",
                bw_obstacle_name(cluster->cause));
        print_string(out, cluster->constraint);
        fputs(", \"advice\": ", out);
        print_string(out, bw_obstacle_advice(cluster->cause));
        fputc('}', out);
    }
    fputc(']', out);
}

void print_variables_json(FILE *out, const bw_model *model)
{
    fputc('[', out);
    for (size_t v = 0; v < bw_model_variable_count(model); v++) {
        fputs(v ? ", " : "", out);
        print_string(out, bw_model_variable_name(model, v));
    }
    fputc(']', out);
}

void print_json(FILE *out, const bw_solver *solver, const blame *blamed,
                const bw_diagnosis *diagnosis, const bw_overview *overview, bool with_stats)
{
    const bw_model *model = bw_solver_model(solver);
    const bw_summary *summary = bw_solver_summary(solver);
    fprintf(out, "{\"status\": \"%s\", \"reason\": ", bw_status_name(summary->status));
    print_string(out, bw_reason_name(summary->reason));
    fputs(", \"variables\": ", out);
    print_variables_json(out, model);
    fputs(", \"boxes\": {", out);
    for (bw_kind kind = 0; kind < BW_KIND_COUNT; kind++)
        fprintf(out, "%s\"%s\": %" PRIu64, kind ? ", " : "", bw_kind_name(kind),
                summary->boxes[kind]);
    fputs("}, \"volume\": {", out);
    for (bw_kind kind = 0; kind < BW_KIND_COUNT; kind++) {
        fprintf(out, "%s\"%s\": ", kind ? ", " : "", bw_kind_name(kind));
        print_number(out, summary->volume[kind]);
    }
    fputs("}, \"settled\": ", out);
    print_number(out, summary->settled);
    fputs(", \"eps\": ", out);
    print_number(out, summary->eps);
    print_tolerance_json(out, summary->tolerance);
    print_diagnosis_json(out, diagnosis);
    print_extent_json(out, summary, diagnosis, bw_model_variable_count(model));
    print_overview_json(out, overview, bw_model_variable_count(model));
    if (summary->samples) {
        fputs(", \"spread\": ", out);
        print_number(out, summary->spread);
        fputs(", \"reach\": ", out);
        print_number(out, summary->reach);
    }
    if (blamed)
        print_blame(out, model, summary, blamed);
    if (summary->sense) {
        fputs(", \"optimum\": [", out);
        print_number(out, summary->optimum[0]);
        fputs(", ", out);
        print_number(out, summary->optimum[1]);
        fprintf(out, "], \"unbounded\": %s", summary->is_unbounded ? "true" : "false");
    }
    if (summary->is_volume) {
        fputs(", \"enclosure\": [", out);
        print_number(out, summary->enclosure[0]);
        fputs(", ", out);
        print_number(out, summary->enclosure[1]);
        fputs("], \"estimate\": ", out);
        print_number(out, summary->estimate);
        fputs(", \"standard_error\": ", out);
        print_number(out, summary->standard_error);
    }
    if (summary->ranges)
        print_ranges_json(out, solver);
    print_components_json(out, solver);
    print_outliers_json(out, solver);
    if (with_stats)
        print_workers(out, solver);
    if (summary->ranks > 1)
        fprintf(out, ", \"ranks\": %d", summary->ranks);
    fprintf(out, ", \"nodes\": %" PRIu64 ", \"seconds\": %.6f, \"threads\": %d, \"isa\": \"%s\"}\n",
            summary->nodes, summary->seconds, summary->threads, summary->isa);
}

void print_verification_json(FILE *out, const bw_verification *result)
{
    fprintf(out,
            "{\"verified\": %s, \"inner\": %" PRIu64 ", \"certified\": %" PRIu64
            ", \"failed\": %" PRIu64 "}\n",
            result->failed ? "false" : "true", result->inner, result->certified, result->failed);
}

static void print_names(FILE *out, const char *key, const bw_cause *causes, size_t count)
{
    fprintf(out, ", \"%s\": [", key);
    for (size_t i = 0; i < count; i++) {
        fputs(i ? ", " : "", out);
        print_string(out, causes[i].name);
    }
    fputc(']', out);
}

static void print_grounds(FILE *out, const bw_model *model, const bw_answer *answer)
{
    fputs(", \"lines\": [", out);
    for (size_t i = 0; i < answer->cause_count; i++)
        fprintf(out, "%s%u", i ? ", " : "", answer->causes[i].line);
    fputs("], \"bounds\": [", out);
    for (size_t i = 0; i < answer->bound_count; i++) {
        fputs(i ? ", {\"variable\": " : "{\"variable\": ", out);
        print_string(out, bw_model_variable_name(model, answer->bounds[i].variable));
        fprintf(out, ", \"%s\": ", answer->bounds[i].is_upper ? "upper" : "lower");
        print_number(out, answer->bounds[i].value);
        fputc('}', out);
    }
    fputc(']', out);
}

static void end_answer(FILE *out, const bw_model *model, const bw_answer *answer)
{
    print_tolerance_json(out, answer->tolerance);
    const bool has_solution = answer->status == BW_HAS_SOLUTION && answer->box;
    fputs(has_solution ? ", \"solution\": {" : ", \"solution\": null", out);
    for (size_t v = 0; has_solution && v < bw_model_variable_count(model); v++) {
        fputs(v ? ", " : "", out);
        print_string(out, bw_model_variable_name(model, v));
        for (int i = 1; i <= 2; i++) {
            fputs(i == 1 ? ": [" : ", ", out);
            print_number(out, answer->box[2 * v + (size_t)i]);
        }
        fputc(']', out);
    }
    fprintf(out, "%s, \"nodes\": %" PRIu64 ", \"seconds\": %.6f}\n", has_solution ? "}" : "",
            answer->nodes, answer->seconds);
}

void print_why_json(FILE *out, const bw_model *model, const bw_answer *answer, bool with_usage)
{
    fprintf(out, "{\"status\": \"%s\"", bw_feasibility_name(answer->status));
    print_names(out, "conflict", answer->causes, answer->cause_count);
    fprintf(out, ", \"minimal\": %s", answer->is_minimal ? "true" : "false");
    print_grounds(out, model, answer);
    if (with_usage)
        print_usage_json(out, model, answer->usage);
    end_answer(out, model, answer);
}

void print_correction_json(FILE *out, const bw_model *model, const bw_answer *answer)
{
    const bool is_feasible = answer->status == BW_HAS_SOLUTION;
    fprintf(out, "{\"status\": \"%s\"", bw_feasibility_name(answer->status));
    print_names(out, "dropped", answer->causes, is_feasible ? answer->cause_count : 0);
    fputs(", \"cost\": ", out);
    print_number(out, is_feasible ? answer->cost : NAN);
    fprintf(out, ", \"optimal\": %s", is_feasible && answer->is_minimal ? "true" : "false");
    print_names(out, "conflict", answer->causes, is_feasible ? 0 : answer->cause_count);
    end_answer(out, model, answer);
}

void print_bound_json(FILE *out, const bw_model *model, const bw_answer *answer, size_t variable,
                      bool is_upper)
{
    if (!is_upper) {
        fputs("{\"status\": \"unknown\", \"conflict\": [], \"minimal\": false, \"variable\": ",
              out);
        print_string(out, bw_model_variable_name(model, variable));
    }
    fprintf(out, ", \"%s\": {\"value\": ", is_upper ? "upper" : "lower");
    print_number(out, answer->box[1 + 2 * variable + is_upper]);
    print_names(out, "constraints", answer->causes, answer->cause_count);
    print_grounds(out, model, answer);
    fputs(is_upper ? "}}\n" : "}", out);
}
