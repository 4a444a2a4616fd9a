/* Our simplex against GLPK's, on the linear programs that a search really meets: both bounds of
 * each variable. GLPK starts each from its last basis, and its bounds are not made rigorous.
 * LP_MODEL names a square system other than the example. */
#include <glpk.h>
#include <stdlib.h>

#include "bench/suites.h"
#include "core/base/rounding.h"
#include "parallel/machine/machine.h"
#include "strategies/examine.h"

enum { NODES = 200 };

static void bound_with_ours(bw_simplex *lp, size_t variables)
{
    for (size_t j = 0; j < lp->columns; j++)
        lp->ranges[j] = bw_between(-1, 1);
    bw_simplex_start(lp, variables);
    for (size_t k = 0; k < 2 * variables && bw_simplex_narrow(lp, k / 2, k % 2); k++) {
    }
}

static glp_prob *to_glpk(const bw_simplex *lp)
{
    glp_prob *program = glp_create_prob();
    int *indices = calloc(lp->columns + 1, sizeof *indices);
    double *entries = calloc(lp->columns + 1, sizeof *entries);
    if (!indices || !entries)
        abort();
    glp_add_rows(program, (int)lp->rows);
    glp_add_cols(program, (int)lp->columns);
    for (int j = 1; j <= (int)lp->columns; j++)
        glp_set_col_bnds(program, j, GLP_DB, -1, 1);
    for (size_t i = 0; i < lp->rows; i++) {
        int count = 0;
        for (size_t j = 0; j < lp->columns; j++)
            if (fabs(lp->matrix[i * lp->stride + j]) > 1e-12) {
                indices[++count] = (int)j + 1;
                entries[count] = lp->matrix[i * lp->stride + j];
            }
        const bw_interval range = lp->ranges[lp->stride + i];
        glp_set_mat_row(program, (int)i + 1, count, indices, entries);
        glp_set_row_bnds(program, (int)i + 1, GLP_DB, bw_lo(range), range.hi + 1e-12);
    }
    free(indices);
    free(entries);
    return program;
}

static void bound_with_glpk(const bw_simplex *lp, size_t variables)
{
    glp_prob *program = to_glpk(lp);
    glp_smcp settings;
    glp_init_smcp(&settings);
    settings.msg_lev = GLP_MSG_OFF;
    settings.it_lim = 1000;
    for (int k = 0; k < 2 * (int)variables; k++) {
        glp_set_obj_coef(program, k / 2 + 1, k % 2 ? -1 : 1);
        if (glp_simplex(program, &settings) || glp_get_status(program) != GLP_OPT)
            break;
        glp_set_obj_coef(program, k / 2 + 1, 0);
    }
    glp_delete_prob(program);
}

/* Adds the two solvers' times on the last program of each node. */
static void search(bw_examiner *examiner, double seconds[2])
{
    const bw_shape *shape = &examiner->problem->shape;
    bw_simplex *lp = &examiner->contractor.relaxation.lp;
    bw_box *stack[NODES * BW_MAX_CHILDREN], *pieces[BW_MAX_PIECES];
    if (!bw_store_reserve(examiner->store, NODES * (BW_MAX_CHILDREN + BW_MAX_PIECES)))
        abort();
    bw_initial_box(examiner->problem, stack[0] = bw_store_take(examiner->store));
    for (int count = 1, node = 0; count && node < NODES; node++) {
        const bw_rounding nearest = bw_round_upward();
        bw_box *box = stack[--count];
        lp->rows = 0;
        bw_examine(examiner, &box, 1, pieces);
        if (box->stage == BW_STAGE_OPEN)
            count += bw_split(shape, examiner->strategy, examiner->store, box, stack + count);
        const double start = bw_now();
        if (lp->rows)
            bound_with_ours(lp, shape->variables);
        bw_round_restore(nearest);
        const double between = bw_now();
        if (lp->rows)
            bound_with_glpk(lp, shape->variables);
        seconds[0] += between - start;
        seconds[1] += bw_now() - between;
    }
}

static void compare(bench_state *state, const void *path)
{
    bw_model *model = bw_model_load(path, NULL);
    bw_problem problem;
    bw_examiner examiner;
    bw_store store;
    bw_budget budget = {0, SIZE_MAX};
    const bw_strategy strategy = {.eps = 1e-6, .goal = &bw_paving_goal};
    const bw_task task = {&problem, .strategy = &strategy};
    if (!model || !bw_problem_init(&problem, model, bw_kernel_for(BW_ISA_AUTO)) ||
        !bw_examiner_init(&examiner, &task, &store))
        abort();
    bw_store_init(&store, problem.shape.bytes, &budget);
    double seconds[2] = {0, 0};
    while (bench_running(state))
        search(&examiner, seconds);
    bench_counter(state, "glpk_over_ours", seconds[1] / seconds[0]);
    bw_store_free(&store);
    bw_examiner_free(&examiner);
    bw_problem_free(&problem);
    bw_model_free(model);
}

void register_linear(void)
{
    const char *path = getenv("LP_MODEL");
    bench_register("simplex/against-glpk", compare, path ? path : "examples/cyclohexane.mbx");
}
