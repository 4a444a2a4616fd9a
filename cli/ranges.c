#include "cli/ranges.h"

#include <fenv.h>
#include <math.h>
#include <string.h>

#include "cli/listing.h"
#include "cli/report.h"

enum { MOST_ROWS = 200, MOST_DIGITS = 17 };

static const double *end_of(const bw_value_range *range, int side)
{
    return side ? range->upper : range->lower;
}

typedef struct {
    char text[80];
} cell;

/* Rounded outward, to enough digits that this adds little to the width. */
static cell cell_of(const bw_value_range *range, int side)
{
    const double *end = end_of(range, side), width = end[1] - end[0],
                 size = fmax(fabs(end[0]), fabs(end[1])),
                 whole = fmax(range->upper[0] - range->lower[1], 1e-6 * size),
                 unit = fmax(width, isfinite(whole) ? fmin(1e-5 * whole, 1e-3 * size) : 0);
    const bool is_whole = width == 0 && size == floor(size);
    const int digits = !isfinite(width) ? 6
                       : is_whole       ? MOST_DIGITS
                                        : (int)fmin(fmax(log10(size / unit) + 3, 4), MOST_DIGITS);
    const figure lo = rounded(end[0], digits, FE_DOWNWARD), hi = rounded(end[1], digits, FE_UPWARD);
    cell c;
    const char *mark = range->is_closed[side] ? "" : " *";
    if (!strcmp(lo.text, hi.text))
        snprintf(c.text, sizeof c.text, "%s%s", lo.text, mark);
    else
        snprintf(c.text, sizeof c.text, "[%s, %s]%s", lo.text, hi.text, mark);
    return c;
}

static void print_table(FILE *out, const bw_solver *solver)
{
    const size_t count = bw_solver_summary(solver)->ranges,
                 shown = count < MOST_ROWS ? count : MOST_ROWS;
    size_t names = 0, lower = strlen("least");
    for (size_t i = 0; i < shown; i++) {
        const bw_value_range *range = bw_solver_range(solver, i);
        const size_t name = strlen(range->name), text = strlen(cell_of(range, 0).text);
        names = name > names ? name : names;
        lower = text > lower ? text : lower;
    }
    fprintf(out, "\n  %*s   %-*s   greatest\n", (int)names, "", (int)lower, "least");
    for (size_t i = 0; i < shown; i++) {
        const bw_value_range *range = bw_solver_range(solver, i);
        fprintf(out, "  %-*s   %-*s   %s\n", (int)names, range->name, (int)lower,
                cell_of(range, 0).text, cell_of(range, 1).text);
    }
    if (shown < count)
        fprintf(out, "  and %s more, which --json lists\n", grouped(count - shown).text);
    fputc('\n', out);
}

static bool has_unbounded_end(const bw_solver *solver, bool is_closed)
{
    const bw_value_range *range;
    for (size_t i = 0; (range = bw_solver_range(solver, i)); i++)
        for (int side = 0; side < 2; side++)
            if (range->is_closed[side] == is_closed && isinf(end_of(range, side)[side]))
                return true;
    return false;
}

static void print_caveats(FILE *out, const bw_solver *solver)
{
    size_t count = 0;
    const bw_value_range *range;
    for (size_t i = 0; (range = bw_solver_range(solver, i)); i++)
        if (range->may_be_undefined)
            fprintf(out, "%s%s", count++ ? ", " : "This is only about the solutions at which ",
                    range->name);
    if (count)
        fprintf(out, " %s defined.\n", count > 1 ? "are all" : "is");
    print_tolerance(out, bw_solver_summary(solver)->tolerance);
}

static void print_advice(FILE *out, const arguments *given, const bw_solver *solver)
{
    const bw_summary *summary = bw_solver_summary(solver);
    const char *run = run_file_of(given);
    if (summary->reason == BW_PRECISION_LIMIT && has_unbounded_end(solver, false))
        fputs("An end with no bound may be infinite. If it is not, bound the variables.\n", out);
    else if (summary->reason == BW_PRECISION_LIMIT)
        fputs("Near such an end, boxes could be neither refuted nor proved to hold a solution. A "
              "smaller --eps may help, or --tolerance with equations.\n",
              out);
    else if (summary->status == BW_STOPPED)
        print_how_to_resume(out, given, "");
    else if (run)
        fprintf(out, "To narrow them: boxwood resume %s --gap %g\n", run, summary->gap / 10);
}

void print_ranges(FILE *out, const arguments *given, const bw_solver *solver, const char *cause)
{
    const bw_summary *summary = bw_solver_summary(solver);
    if (summary->status == BW_INFEASIBLE) {
        fputs("Infeasible: the model is proved to have no solution, so there are no ranges.\n",
              out);
        print_caveats(out, solver);
        if (given->command < COMMAND_RESUME)
            fprintf(out, "To see which constraints clash: boxwood why %s\n", given->input);
        return;
    }
    if (summary->status == BW_COMPLETE)
        fprintf(out, "Complete: each end is enclosed to within %g%% of its range.\n",
                100 * summary->gap);
    else
        fprintf(out, "%s%s with %zu of %zu ends short of the gap, marked *. All enclosures hold.\n",
                summary->reason == BW_PRECISION_LIMIT ? "The search ended" : "Stopped ",
                summary->reason == BW_PRECISION_LIMIT ? "" : cause, summary->open_ends,
                2 * summary->ranges);
    print_caveats(out, solver);
    print_table(out, solver);
    if (has_unbounded_end(solver, true))
        fputs("An end past 1e100 is unbounded, as far as doubles can show.\n", out);
    fputs(bw_solver_range(solver, 0)->solutions[0]
              ? "A proved solution lies in each enclosure; --json gives them.\n"
              : "No solution has been proved, so the model may have none.\n",
          out);
    print_advice(out, given, solver);
}

void print_ranges_progress(FILE *terminal, const bw_summary *summary)
{
    fprintf(terminal, "\r%.0f s: %zu of %zu ends within the gap, %s pending\033[K",
            summary->seconds, 2 * summary->ranges - summary->open_ends, 2 * summary->ranges,
            grouped(summary->boxes[BW_PENDING]).text);
}

static void print_end_json(FILE *out, const bw_value_range *range, int side, size_t variables)
{
    const char *name = side ? "upper" : "lower";
    fprintf(out, "\"%s\": [", name);
    print_number(out, end_of(range, side)[0]);
    fputs(", ", out);
    print_number(out, end_of(range, side)[1]);
    fprintf(out, "], \"%s_closed\": %s, \"%s_solution\": ", name,
            range->is_closed[side] ? "true" : "false", name);
    if (range->solutions[side])
        print_bounds(out, range->solutions[side], variables);
    else
        fputs("null", out);
}

void print_ranges_json(FILE *out, const bw_solver *solver)
{
    const size_t variables = bw_model_variable_count(bw_solver_model(solver));
    fputs(", \"gap\": ", out);
    print_number(out, bw_solver_summary(solver)->gap);
    fputs(", \"ranges\": {", out);
    const bw_value_range *range;
    for (size_t i = 0; (range = bw_solver_range(solver, i)); i++) {
        fputs(i ? ", " : "", out);
        print_string(out, range->name);
        for (int side = 0; side < 2; side++) {
            fputs(side ? ", " : ": {", out);
            print_end_json(out, range, side, variables);
        }
        fprintf(out, ", \"may_be_undefined\": %s}", range->may_be_undefined ? "true" : "false");
    }
    fputc('}', out);
}
