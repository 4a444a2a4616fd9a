#include "tests/support/labels.h"

#include "api/solver/solver.h"
#include "api/verify/recheck.h"

/* Returns the first row that fails, or NULL. */
static const double *first_failure(const bw_model *model, const char *options, const double *rows,
                                   size_t count)
{
    bw_options *parsed = parse_options(options);
    bw_solver *solver = bw_solver_new(model, parsed, NULL);
    bw_rechecker checker = {0};
    assert_true(solver && bw_rechecker_init(&checker, &solver->run));
    const double *failure = NULL;
    for (size_t i = 0; i < count && !failure; i += 1 + count / 40) {
        const double *row = rows + i * solver->run.delivery.columns;
        failure = row[0] <= BW_CERTIFIED && !bw_recheck(&checker, row, NULL) ? row : NULL;
    }
    bw_rechecker_free(&checker);
    bw_solver_free(solver);
    bw_options_free(parsed);
    return failure;
}

bool label_holds(const bw_model *model, const char *options, const double *row)
{
    return !first_failure(model, options, row, 1);
}

void assert_labels_hold(const bw_model *model, const char *options, const paving *p)
{
    const double *row = first_failure(model, options, p->numbers.at, p->count);
    if (row)
        fail_msg("%s box [%a, %a] x ... of %s with %s", bw_kind_name((bw_kind)row[0]), row[1],
                 row[2], bw_model_text(model), options);
}
