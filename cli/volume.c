#include "cli/volume.h"

#include <math.h>

#include "cli/listing.h"

static const char *quantity(const bw_summary *summary)
{
    return summary->is_probability ? "probability" : "volume";
}

/* With two digits of the error. */
static void print_estimate(FILE *out, const bw_summary *summary)
{
    const double error = summary->standard_error;
    if (!(error > 1e-10 * summary->estimate) || !(summary->estimate > 0))
        return;
    const int digits = (int)(floor(log10(summary->estimate)) - floor(log10(error))) + 2;
    fprintf(out, "An estimate, which is no proof: %.*g, with a standard error of %.2g.\n",
            digits > 1 ? digits : 1, summary->estimate, error);
}

static void print_hint(FILE *out, const bw_summary *summary)
{
    const bool has_ended = summary->reason == BW_NO_REASON;
    if (summary->enclosure[1] == 0 || (has_ended && summary->enclosure[0] == 0 && isfinite(summary->enclosure[1])))
        fprintf(out,
                "%s, as with a curve or a surface.\n"
                "Use 'sample' for points of it, and --vars to spread them over a few variables.\n",
                summary->enclosure[1] == 0 ? "The solutions have no volume" : "No solutions with any volume were found");
    else if (has_ended && summary->status == BW_STOPPED)
        fputs(isinf(summary->enclosure[1])
                  ? "The solutions may reach to infinity. Give the variables bounds.\n"
                  : "More splits would not help: --eps, rounding or interval constants leave this much open.\n",
              out);
}

void print_volume(FILE *out, const bw_summary *summary, const char *run)
{
    if (summary->enclosure[0] >= 1e300) {
        fputs("The volume is infinite, or over 1e300.\n", out);
        return;
    }
    fprintf(out, "The %s lies in ", quantity(summary));
    print_interval(out, summary->enclosure[0], summary->enclosure[1], false);
    fputs(".\n", out);
    print_estimate(out, summary);
    print_hint(out, summary);
    if (summary->reason && run)
        fprintf(out, "To go on: boxwood resume %s\n", run);
    else if (summary->reason)
        fputs("With --snapshot RUN, a stopped run can be resumed.\n", out);
}

void print_volume_progress(FILE *terminal, const bw_summary *summary)
{
    fprintf(terminal, "\r%.0f s: the %s lies in ", summary->seconds, quantity(summary));
    print_interval(terminal, summary->enclosure[0], summary->enclosure[1], false);
    fputs("\033[K", terminal);
}
