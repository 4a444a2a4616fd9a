#include "cli/diagnosis.h"

#include <math.h>

static void print_some(FILE *out, const char *const *names, size_t count)
{
    enum { MOST_NAMED = 12 };
    for (size_t i = 0; i < count && i < MOST_NAMED; i++)
        fprintf(out, "%s%s", i ? ", " : "", names[i]);
    if (count > MOST_NAMED)
        fprintf(out, " and %zu more", count - MOST_NAMED);
    fputs(".\n", out);
}

void print_diagnosis(FILE *out, const bw_diagnosis *d)
{
    if (d->dependent_count) {
        fputs("Near a solution, these equations depend on the others: ", out);
        print_some(out, d->dependent, d->dependent_count);
        fprintf(
            out,
            "An exact solution then cannot be proved, and with rounded constants may not exist.\n"
            "To let each equation hold within a tolerance, run with --tolerance 1e%.0f\n",
            fmax(ceil(log10(d->miss)) + 1, -6));
    } else if (d->blocking_count) {
        fprintf(out, "The closest point found misses a constraint by %.3g.\nIn its way: ", d->miss);
        print_some(out, d->blocking, d->blocking_count);
    } else if (isfinite(d->miss)) {
        fprintf(out, "A point was found within %.3g of each constraint, but was not proved.\n",
                d->miss);
    }
}
