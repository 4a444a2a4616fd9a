#include "cli/outliers.h"

#include <inttypes.h>

#include "cli/json.h"

static void print_terms(FILE *out, const bw_outliers *found, size_t most)
{
    for (size_t i = 0; i < found->count && i < most; i++)
        fprintf(out, "%s%" PRId32, i ? ", " : "", found->terms[i]);
}

void print_outliers(FILE *out, const bw_solver *solver)
{
    enum { MOST_TERMS = 30, MOST_COUNTS = 10 };
    const char *where = bw_solver_summary(solver)->sense ? "optimal solution" : "solution";
    const bw_outliers *found;
    for (size_t i = 0, shown = 0; (found = bw_solver_outliers(solver, i)); i++) {
        if (!found->count)
            continue;
        if (shown++ == MOST_COUNTS) {
            fputs("Other counts have such terms too; --json lists them all.\n", out);
            return;
        }
        if (found->hold)
            fprintf(out, "In %s, %zu of the %zu terms %s false at no %s: ", found->constraint,
                    found->count, found->all_terms, found->count == 1 ? "is" : "are", where);
        else
            fprintf(out,
                    "Outliers of %s: %zu of the %zu terms fail%s at every %s: ", found->constraint,
                    found->count, found->all_terms, found->count == 1 ? "s" : "", where);
        print_terms(out, found, MOST_TERMS);
        fputs(found->count > MOST_TERMS ? ", and more, which --json lists.\n" : ".\n", out);
    }
}

void print_outliers_json(FILE *out, const bw_solver *solver)
{
    const bw_outliers *found;
    size_t i = 0;
    for (; (found = bw_solver_outliers(solver, i)); i++) {
        fputs(i ? ", {\"constraint\": " : ", \"outliers\": [{\"constraint\": ", out);
        print_string(out, found->constraint);
        fputs(", \"terms\": [", out);
        print_terms(out, found, found->count);
        fprintf(out, "], \"of\": %zu, \"hold\": %s}", found->all_terms,
                found->hold ? "true" : "false");
    }
    fputs(i ? "]" : "", out);
}
