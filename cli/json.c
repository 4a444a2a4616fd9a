/* The summary for programs. */
#include <inttypes.h>
#include <math.h>
#include <stdlib.h>

#include "cli/report.h"

static void print_string(FILE *out, const char *text)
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

static void print_number(FILE *out, double x)
{
    char text[32] = "null";
    for (int digits = 15; isfinite(x) && digits <= 17; digits++) {
        snprintf(text, sizeof text, "%.*g", digits, x);
        if (strtod(text, NULL) == x)
            break;
    }
    fputs(text, out);
}

void print_json(FILE *out, const bw_model *model, const bw_summary *summary)
{
    fprintf(out, "{\"status\": \"%s\", \"reason\": ", bw_status_name(summary->status));
    print_string(out, bw_reason_name(summary->reason));
    fputs(", \"variables\": [", out);
    for (size_t v = 0; v < bw_model_variable_count(model); v++) {
        fputs(v ? ", " : "", out);
        print_string(out, bw_model_variable_name(model, v));
    }
    fputs("], \"boxes\": {", out);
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
    if (summary->sense) {
        fputs(", \"optimum\": [", out);
        print_number(out, summary->optimum[0]);
        fputs(", ", out);
        print_number(out, summary->optimum[1]);
        fprintf(out, "], \"unbounded\": %s", summary->is_unbounded ? "true" : "false");
    }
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
