/* The summary for people. */
#include "cli/report.h"

#include <fenv.h>
#include <inttypes.h>
#include <math.h>
#include <string.h>
#include <sys/ioctl.h>

#include "cli/answers.h"
#include "cli/components.h"
#include "cli/diagnosis.h"
#include "cli/extent.h"
#include "cli/listing.h"
#include "cli/outliers.h"
#include "cli/ranges.h"
#include "cli/stats.h"
#include "cli/volume.h"

static uint64_t finished_count(const bw_summary *summary)
{
    return summary->boxes[BW_INNER] + summary->boxes[BW_CERTIFIED] + summary->boxes[BW_UNDECIDED];
}

static bool is_tight(const bw_summary *summary)
{
    const double lo = summary->optimum[0], hi = summary->optimum[1];
    return isfinite(hi - lo) && hi - lo <= summary->gap * fmax(fmax(lo, -hi), 1);
}

static void print_optimum(FILE *out, const bw_model *model, const bw_solver *solver,
                          const bw_overview *overview)
{
    const bw_summary *summary = bw_solver_summary(solver);
    fprintf(out, "The %s lies in [", summary->sense == BW_MINIMIZE ? "minimum" : "maximum");
    print_bound(out, summary->optimum[0], FE_DOWNWARD, false);
    fputs(", ", out);
    print_bound(out, summary->optimum[1], FE_UPWARD, false);
    fputs("].\n", out);
    size_t count;
    const double *rows = bw_solver_first_boxes(solver, &count);
    if (count && rows[0] == BW_CERTIFIED) {
        fputs("\n  the best solution proved:", out);
        print_box(out, model, rows);
        fputc('\n', out);
    } else if (summary->status == BW_STOPPED) {
        fputs("No solution has been proved yet, so the model may have none.\n", out);
    }
    if (overview->cluster_count) {
        fputs(summary->boxes[BW_CERTIFIED] ? "" : "\n", out);
        list_clusters(out, solver, overview);
        fputc('\n', out);
    }
    fputs("Every optimal solution lies in one of these boxes.\n", out);
}

static const char *const causes[] = {"",
                                     "at the time limit",
                                     "at the box limit",
                                     "at the node limit",
                                     "at the memory limit",
                                     "by a signal",
                                     "at its last snapshot",
                                     "at the disk limit",
                                     "at the limit of precision"};

static void print_verdict(FILE *out, const bw_summary *summary)
{
    if (summary->status == BW_INFEASIBLE)
        fputs("Infeasible: the model is proved to have no solution.\n", out);

    else if (summary->samples && summary->status == BW_COMPLETE)
        fprintf(out, "Complete: %s, so there are no more separate ones.\n",
                summary->boxes[BW_PENDING] ? "every solution lies in or right beside these samples"
                                           : "these samples cover every solution");
    else if (summary->samples && finished_count(summary) >= summary->samples)
        fputs("Samples of the solution set:\n", out);
    else if (summary->samples)
        fprintf(out, "Stopped %s, short of %s samples.\n", causes[summary->reason],
                grouped(summary->samples).text);
    else if (summary->sense && summary->status == BW_STOPPED)
        fprintf(out, "Stopped %s.\n", causes[summary->reason]);
    else if (summary->sense)
        fputs(summary->is_unbounded ? "Unbounded, as far as doubles can show: a solution passes "
                                      "1e100, and the objective goes on.\n"
              : is_tight(summary)   ? ""
                                    : "The search ended, but could not close the gap.\n",
              out);
    else if (summary->status == BW_COMPLETE)
        fputs("Complete: every solution lies in one of these boxes.\n", out);
    else
        fprintf(out, "Stopped %s.\nEvery solution lies in one of these boxes.\n",
                causes[summary->reason]);
}

static const char *meaning_of_undecided(const bw_summary *summary, const bw_overview *overview)
{
    if (summary->sense)
        return "may hold a solution as good";
    for (size_t i = 0; i < overview->cluster_count; i++)
        if (overview->clusters[i].is_wide)
            return "may hold solutions; some are wider than eps";
    return "too narrow to split; may hold solutions";
}

static void print_counts(FILE *out, const bw_summary *summary, const bw_overview *overview)
{
    const char *const meanings[] = {"every point is a solution",
                                    "each is proved to hold a solution",
                                    meaning_of_undecided(summary, overview), "not yet explored"};
    for (bw_kind kind = 0; kind < BW_KIND_COUNT; kind++)
        if (summary->boxes[kind] && !(summary->samples && kind == BW_PENDING))
            fprintf(out, "  %11s %-10s volume %-12.6g %s\n", grouped(summary->boxes[kind]).text,
                    bw_kind_name(kind), summary->volume[kind], meanings[kind]);
}

static void print_picture(FILE *out, const bw_summary *summary)
{
    if (!isnan(summary->spread))
        fprintf(out, "The mean distance from a sample to its nearest neighbour is %.4g.\n",
                summary->spread);
    if (summary->reach > 0 && isfinite(summary->reach)) {
        fesetround(FE_UPWARD);
        fprintf(out, "No solution is further than %.4g from a sample.\n", summary->reach);
        fesetround(FE_TONEAREST);
    }
}

static void print_advice(FILE *out, const arguments *given, const bw_summary *summary,
                         bool has_example)
{
    const char *run = run_file_of(given);
    const bool has_all_samples = summary->samples && finished_count(summary) >= summary->samples;
    if (summary->reason == BW_DISK_LIMIT)
        fputs("Make room on the disk, or raise --disk-limit; a larger --eps needs far less.\n",
              out);
    if (summary->status == BW_STOPPED && (run || !has_all_samples))
        print_how_to_resume(out, given, has_all_samples ? " -n MORE" : "");
    else if (summary->status == BW_COMPLETE && !summary->boxes[BW_INNER] &&
             !summary->boxes[BW_CERTIFIED] && !has_example)
        fputs("No solution was proved to exist.\n", out);
    if (summary->status == BW_INFEASIBLE && given->command < COMMAND_RESUME)
        fprintf(out, "To see which constraints clash: boxwood why %s\n", given->input);
    if (given->boxes || finished_count(summary) <= MAX_LISTED)
        return;
    if (run)
        fprintf(out, "To get the boxes: boxwood export %s --boxes FILE.csv\n", run);
    else
        fputs("Add --boxes FILE.csv to keep the boxes.\n", out);
}

static void print_blamed(FILE *out, const bw_model *model, const blame *blamed)
{
    enum { MOST_NAMED = 20 };
    size_t count = 0;
    for (size_t k = 0; k < bw_model_constraint_count(model); k++)
        if (blamed->is_in_conflict[k] && count++ < MOST_NAMED)
            fprintf(out, "%s%s", count > 1 ? ", " : "The proof uses only ",
                    bw_model_constraint_name(model, k));
    if (count > MOST_NAMED)
        fprintf(out, " and %zu more", count - MOST_NAMED);
    fputs(count ? ".\n" : "", out);
}

/* The gradients are dependent at a multiple root too, but the equations are not to blame. */
static bool has_other_causes(const bw_overview *overview)
{
    for (size_t i = 0; i < overview->cluster_count; i++)
        if (overview->clusters[i].cause == BW_OBSTACLE_MULTIPLE_ROOT ||
            overview->clusters[i].cause == BW_OBSTACLE_CLOSE_ROOTS)
            return true;
    return false;
}

void print_tolerance(FILE *out, double tolerance)
{
    if (tolerance > 0)
        fprintf(out,
                "This is about a wider model, in which each equation need only hold within the "
                "tolerance %.15g.\n",
                tolerance);
}

static void print_effort(FILE *out, const arguments *given, const bw_solver *solver)
{
    const bw_summary *summary = bw_solver_summary(solver);
    fprintf(out, "%s node%s in %.3f s (%s %g, %d thread%s", grouped(summary->nodes).text,
            summary->nodes == 1 ? "" : "s", summary->seconds, summary->is_volume ? "gap" : "eps",
            summary->is_volume ? summary->gap : summary->eps, summary->threads,
            summary->threads == 1 ? "" : "s");
    if (summary->ranks > 1)
        fprintf(out, " in %d ranks", summary->ranks);
    fprintf(out, ", %s)\n", summary->isa);
    if (given->stats)
        print_stats(out, solver);
}

void print_summary(FILE *out, const arguments *given, const bw_model *model,
                   const bw_solver *solver, const blame *blamed, const bw_diagnosis *diagnosis,
                   const bw_overview *overview)
{
    const bw_summary *summary = bw_solver_summary(solver);
    if (summary->is_volume) {
        print_volume(out, given, summary, causes[summary->reason]);
        print_effort(out, given, solver);
        return;
    }
    if (summary->ranges) {
        print_ranges(out, given, solver, causes[summary->reason]);
        print_diagnosis(out, diagnosis);
        print_effort(out, given, solver);
        return;
    }
    if (bw_solver_components(solver)) {
        print_components(out, given, solver, causes[summary->reason]);
        if (!bw_solver_components(solver)->at_least)
            print_diagnosis(out, diagnosis);
        print_effort(out, given, solver);
        return;
    }
    print_verdict(out, summary);
    print_tolerance(out, summary->tolerance);
    if (blamed && summary->status == BW_INFEASIBLE)
        print_blamed(out, model, blamed);
    if (summary->sense && summary->status != BW_INFEASIBLE)
        print_optimum(out, model, solver, overview);
    else
        list_answer(out, solver, overview);
    print_counts(out, summary, overview);
    print_extent(out, model, summary);
    print_outliers(out, solver);
    if (summary->samples)
        print_picture(out, summary);
    if (blamed && blamed->usage)
        print_usage(out, model, blamed->usage);
    if (diagnosis->solution) {
        fputs("No box was proved, but a local search proved a solution in:", out);
        print_box(out, model, diagnosis->solution);
    } else if (!has_other_causes(overview)) {
        print_diagnosis(out, diagnosis);
    }
    print_advice(out, given, summary, diagnosis->solution != NULL);
    print_effort(out, given, solver);
}

void print_verification(FILE *out, const bw_verification *result)
{
    if (result->failed)
        fprintf(out, "Not verified: the labels of %s boxes could not be proved.\n",
                grouped(result->failed).text);
    fprintf(out, "%s%s inner and %s certified boxes were proved again with MPFI.\n",
            result->failed ? "" : "Verified: ", grouped(result->inner).text,
            grouped(result->certified).text);
    fputs("This does not check that the discarded space holds no solution.\n", out);
}

void print_progress(void *solver, const bw_summary *summary)
{
    FILE *terminal = stderr;
    if (summary->is_volume) {
        print_volume_progress(terminal, summary);
        return;
    }
    if (summary->ranges) {
        print_ranges_progress(terminal, summary);
        return;
    }
    if (summary->sense) {
        fprintf(terminal, "\r%.0f s: optimum near [%.8g, %.8g], %s pending\033[K", summary->seconds,
                summary->optimum[0], summary->optimum[1], grouped(summary->boxes[BW_PENDING]).text);
        return;
    }
    /* A line that wraps could not be rewritten, so the hull gets only the room that is left. */
    struct winsize size;
    const int columns =
        !ioctl(fileno(terminal), TIOCGWINSZ, &size) && size.ws_col ? size.ws_col : 80;
    int used = fprintf(terminal, "\r%.0f s: ", summary->seconds);
    used += print_extent_briefly(terminal, summary);
    used += fprintf(terminal, "%s boxes, %s pending", grouped(finished_count(summary)).text,
                    grouped(summary->boxes[BW_PENDING]).text);
    print_hull_briefly(terminal, bw_solver_model(solver), summary, columns - used);
    fputs("\033[K", terminal);
}

void clear_progress(FILE *terminal) { fputs("\r\033[K", terminal); }
