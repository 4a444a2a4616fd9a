#include "cli/volume.h"

#include <math.h>

#include "cli/listing.h"
#include "cli/report.h"

static const char *quantity(const bw_summary *summary)
{
    return summary->is_probability ? "probability" : "volume";
}

/* With two digits of the error. */
static void print_estimate(FILE *out, const bw_summary *summary)
{
    const double error = summary->standard_error;
    if (!(error > 1e-10 * summary->estimate) || !(summary->estimate > 2 * error))
        return;
    const int digits = (int)(floor(log10(summary->estimate)) - floor(log10(error))) + 2;
    fprintf(out, "An estimate, which is no proof: %.*g, with a standard error of %.2g.\n",
            digits > 1 ? digits : 1, summary->estimate, error);
}

static void print_hint(FILE *out, const bw_summary *summary)
{
    const double lo = summary->enclosure[0], hi = summary->enclosure[1];
    const bool has_ended = summary->reason == BW_PRECISION_LIMIT,
               has_no_sign =
                   lo == 0 && isfinite(hi) && !(summary->estimate > 2 * summary->standard_error);
    if (has_ended && hi < 1e-270)
        fputs("That is too small to be narrowed in doubles.\n", out);
    else if (hi == 0 || has_no_sign)
        fprintf(out,
                "%s, as with a curve or a surface.\n"
                "Use 'sample' for points of it, or --vars for the volume of a projection.\n",
                hi == 0 ? "The solutions have no volume" : "The solutions may have no volume");
    else if (has_ended && isinf(hi))
        fputs("The solutions may reach to infinity. Give the variables bounds.\n", out);
    else if (has_ended)
        fputs("More splits would not help: --eps, rounding or interval constants leave this much "
              "open.\n",
              out);
}

void print_volume(FILE *out, const arguments *given, const bw_summary *summary, const char *cause)
{
    const char *run = run_file_of(given);
    const bool can_go_on = summary->reason && summary->reason != BW_PRECISION_LIMIT;
    if (summary->status == BW_INFEASIBLE)
        fputs("Infeasible: the model is proved to have no solution.\n", out);
    else if (can_go_on)
        fprintf(out, "Stopped %s, short of the gap.\n", cause);
    else if (summary->reason)
        fputs("The search ended short of the gap.\n", out);
    print_tolerance(out, summary->tolerance);
    if (summary->status == BW_INFEASIBLE)
        return;
    if (summary->enclosure[0] >= 1e300) {
        fputs("The volume is infinite, or over 1e300.\n", out);
        return;
    }
    fprintf(out, "The %s lies in ", quantity(summary));
    print_interval(out, summary->enclosure[0], summary->enclosure[1], false);
    fputs(".\n", out);
    print_estimate(out, summary);
    print_hint(out, summary);
    if (can_go_on)
        print_how_to_resume(out, given, "");
    else if (run && !summary->reason && summary->enclosure[1] > 0)
        fprintf(out, "To narrow it: boxwood resume %s --gap %g\n", run, summary->gap / 10);
}

void print_volume_progress(FILE *terminal, const bw_summary *summary)
{
    fprintf(terminal, "\r%.0f s: the %s lies in ", summary->seconds, quantity(summary));
    print_interval(terminal, summary->enclosure[0], summary->enclosure[1], false);
    fputs("\033[K", terminal);
}
