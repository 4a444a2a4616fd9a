#include "cli/listing.h"

#include <fenv.h>
#include <math.h>
#include <stdlib.h>

#include "cli/clusters.h"

/* Rounded outward, so that the printed box still holds the real one. An inner box must only
 * shrink, so it gets all its digits instead. */
void print_bound(FILE *out, double bound, int direction, bool is_inner)
{
    char text[32];
    fesetround(is_inner ? FE_TONEAREST : direction);
    snprintf(text, sizeof text, "%.*g", is_inner ? 17 : 10, bound);
    fesetround(FE_TONEAREST);
    fputs(text, out);
}

void print_interval(FILE *out, double lo, double hi, bool is_inner)
{
    fputc('[', out);
    print_bound(out, lo, FE_DOWNWARD, is_inner);
    fputs(", ", out);
    print_bound(out, hi, FE_UPWARD, is_inner);
    fputc(']', out);
}

/* One value of a discrete variable goes by its shortest name. */
static bool print_value(FILE *out, const bw_model *model, size_t v, double lo, double hi)
{
    if (!bw_model_is_discrete(model, v) || hi - lo > fmin(0.5, 1e-14 * fabs(hi)))
        return false;
    fprintf(out, lo == floor(lo) && lo == hi ? " = %.17g" : " = %.15g", lo);
    return true;
}

void print_box(FILE *out, const bw_model *model, const double *row)
{
    enum { MAX_VARIABLES = 12, IN_ONE_LINE = 2 };
    size_t variables = bw_model_variable_count(model);
    for (size_t v = 0; v < variables && v < MAX_VARIABLES; v++) {
        fprintf(out, "%s%s",
                variables > IN_ONE_LINE ? "\n    "
                : v                     ? ", "
                                        : " ",
                bw_model_variable_name(model, v));
        const double lo = row[1 + 2 * v], hi = row[2 + 2 * v];
        if (print_value(out, model, v, lo, hi))
            continue;
        if (row[0] == BW_INNER && lo == hi) {
            fprintf(out, " = %.17g", lo);
        } else {
            fputs(" in ", out);
            print_interval(out, lo, hi, row[0] == BW_INNER);
        }
    }
    if (variables > MAX_VARIABLES)
        fprintf(out, "\n    and %zu more variables", variables - MAX_VARIABLES);
    fputc('\n', out);
}

void list_boxes(FILE *out, const bw_model *model, const double *rows, size_t count, double gap)
{
    const size_t columns = 1 + 2 * bw_model_variable_count(model);
    size_t sizes[MAX_LISTED];
    double *hulls = malloc(MAX_LISTED * columns * sizeof *hulls);
    count = hulls ? gather_clusters(rows, count, columns, gap, hulls, sizes, MAX_LISTED) : 0;
    for (size_t i = 0; i < count; i++) {
        fputs(i ? "  " : "\n  ", out);
        if (sizes[i] > 1)
            fprintf(out, "a cluster of %zu undecided boxes:", sizes[i]);
        else
            fprintf(out, "%s:", bw_kind_name((bw_kind)hulls[i * columns]));
        print_box(out, model, hulls + i * columns);
    }
    fputs(count ? "\n" : "", out);
    free(hulls);
}
