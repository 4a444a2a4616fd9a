/* Where a circle meets a curve.
 *   cc roots.c $(pkg-config --cflags --libs boxwood) -o roots */
#include <stdio.h>
#include <string.h>

#include <boxwood.h>

static const char text[] = "variables x in [-2, 2]; y in [-2, 2];"
                           "constraints x^2 + y^2 = 1; y = exp(x) - 1; end";

/* A row is the box's kind, then each variable's lower and upper bound. */
static void print_boxes(void *context, const double *rows, size_t count)
{
    const bw_model *model = context;
    const size_t variables = bw_model_variable_count(model);
    for (; count--; rows += 1 + 2 * variables) {
        printf("%s:", bw_kind_name((bw_kind)rows[0]));
        for (size_t i = 0; i < variables; i++)
            printf(" %s in [%.17g, %.17g]", bw_model_variable_name(model, i), rows[1 + 2 * i],
                   rows[2 + 2 * i]);
        putchar('\n');
    }
}

int main(void)
{
    bw_error error;
    bw_model *model = bw_model_parse("roots", text, strlen(text), &error);
    bw_solver *solver = model ? bw_solver_new(model, NULL, &error) : NULL;
    if (solver)
        bw_solver_on_boxes(solver, print_boxes, model);
    const bool ok = solver && bw_solver_run(solver, &error);
    if (ok)
        puts(bw_status_name(bw_solver_summary(solver)->status));
    else
        fprintf(stderr, "%s\n", error.message);
    bw_solver_free(solver);
    bw_model_free(model);
    return !ok;
}
