#include "cli/extent.h"

#include <fenv.h>
#include <math.h>

#include "cli/listing.h"

/* With a few digits more than the two ends share. */
static int print_volume(FILE *out, const double bounds[2])
{
    const double shared = -log10(1 - bounds[0] / bounds[1]);
    const int digits = shared > 0 ? 4 + (int)fmin(shared, 3) : 4;
    return fprintf(out, "[%s, %s]", rounded(bounds[0], digits, FE_DOWNWARD).text,
                   rounded(bounds[1], digits, FE_UPWARD).text);
}

static bool has_volume(const bw_summary *summary) { return isfinite(summary->volume_bounds[1]); }

void print_extent(FILE *out, const bw_model *model, const bw_summary *summary)
{
    const bool is_stopped = summary->status == BW_STOPPED;
    if (!summary->hull)
        return;
    if (has_volume(summary) && (is_stopped || summary->volume_bounds[0] > 0)) {
        fputs("The volume of the solution set lies in ", out);
        print_volume(out, summary->volume_bounds);
        fputs(".\n", out);
    }
    if (!is_stopped)
        return;
    if (!(has_volume(summary) && summary->volume_bounds[0] > 0) && summary->widest_pending > 0)
        fprintf(out, "The widest pending box is %s wide, and eps is %g.\n",
                rounded(summary->widest_pending, 3, FE_UPWARD).text, summary->eps);
    fputs("The hull of what is left:", out);
    print_box(out, model, summary->hull);
}

int print_extent_briefly(FILE *out, const bw_summary *summary)
{
    if (has_volume(summary)) {
        int used = fprintf(out, "volume in ");
        used += print_volume(out, summary->volume_bounds);
        return used + fprintf(out, ", ");
    }
    return summary->widest_pending > 0
               ? fprintf(out, "widest pending %s, ",
                         rounded(summary->widest_pending, 3, FE_UPWARD).text)
               : 0;
}

void print_hull_briefly(FILE *out, const bw_model *model, const bw_summary *summary, int room)
{
    for (size_t v = 0; summary->hull && v < bw_model_variable_count(model); v++) {
        char text[128];
        const int length = snprintf(text, sizeof text, "%s %s in [%s, %s]", v ? "," : ";",
                                    bw_model_variable_name(model, v),
                                    rounded(summary->hull[1 + 2 * v], 3, FE_DOWNWARD).text,
                                    rounded(summary->hull[2 + 2 * v], 3, FE_UPWARD).text);
        if (length > room || length >= (int)sizeof text)
            return;
        fputs(text, out);
        room -= length;
    }
}
