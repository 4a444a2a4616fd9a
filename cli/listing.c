#include "cli/listing.h"

#include <fenv.h>
#include <stdlib.h>
#include <string.h>

/* Rounded outward, so that the printed box still holds the real one. An inner box must only
 * shrink, so it gets all its digits instead. */
static void print_bound(FILE *out, double bound, int direction, bool is_inner)
{
    char text[32];
    fesetround(is_inner ? FE_TONEAREST : direction);
    snprintf(text, sizeof text, "%.*g", is_inner ? 17 : 10, bound);
    fesetround(FE_TONEAREST);
    fputs(text, out);
}

static void print_box(FILE *out, const bw_model *model, const double *row)
{
    enum { MAX_VARIABLES = 12, IN_ONE_LINE = 2 };
    size_t variables = bw_model_variable_count(model);
    for (size_t v = 0; v < variables && v < MAX_VARIABLES; v++) {
        fprintf(out, "%s%s in [",
                variables > IN_ONE_LINE ? "\n    "
                : v                     ? ", "
                                        : " ",
                bw_model_variable_name(model, v));
        print_bound(out, row[1 + 2 * v], FE_DOWNWARD, row[0] == BW_INNER);
        fputs(", ", out);
        print_bound(out, row[2 + 2 * v], FE_UPWARD, row[0] == BW_INNER);
        fputc(']', out);
    }
    if (variables > MAX_VARIABLES)
        fprintf(out, "\n    and %zu more variables", variables - MAX_VARIABLES);
    fputc('\n', out);
}

static int compare_rows(const void *a, const void *b, void *columns)
{
    const double *x = *(const double *const *)a, *y = *(const double *const *)b;
    for (size_t i = 0; i < *(size_t *)columns; i++)
        if (x[i] != y[i])
            return x[i] < y[i] ? -1 : 1;
    return 0;
}

void list_boxes(FILE *out, const bw_model *model, const double *rows, size_t count)
{
    if (count > MAX_LISTED)
        return;
    size_t columns = 1 + 2 * bw_model_variable_count(model);
    const double *sorted[MAX_LISTED];
    for (size_t i = 0; i < count; i++)
        sorted[i] = rows + i * columns;
    qsort_r(sorted, count, sizeof *sorted, compare_rows, &columns);
    fputc('\n', out);
    for (size_t i = 0; i < count; i++) {
        fprintf(out, "  %s:", bw_kind_name((bw_kind)sorted[i][0]));
        print_box(out, model, sorted[i]);
    }
    fputc('\n', out);
}
