/* The solver of core/linalg/lp.h. Clp and the libraries that it needs take longer to load than most
 * runs last, so they are loaded only by a search that wants them. */
#include <dlfcn.h>
#include <stdlib.h>

#include "core/base/rounding.h"
#include "core/linalg/lp.h"
#include "core/linalg/sparse.h"

/* Clp is given no larger number, so that no program is unbounded. */
#define LARGEST 1e11
#define NO_BOUND 1e30

struct bw_lp_solver {
    void *model;
    /* From Clp_C_Interface.h, as of its version 1 of the ABI. */
    void *(*newModel)(void);
    void (*deleteModel)(void *);
    void (*setLogLevel)(void *, int), (*scaling)(void *, int), (*setPerturbation)(void *, int),
        (*setMaximumIterations)(void *, int);
    void (*setDualObjectiveLimit)(void *, double);
    void (*loadProblem)(void *, int, int, const int *, const int *, const double *, const double *,
                        const double *, const double *, const double *, const double *);
    void (*copyinStatus)(void *, const unsigned char *);
    int (*dual)(void *, int);
    int (*status)(void *), (*secondaryStatus)(void *), (*numberIterations)(void *);
    unsigned char *(*statusArray)(void *);
    const double *(*getColSolution)(void *), *(*getRowPrice)(void *);
    double *(*infeasibilityRay)(void *);
    void (*freeRay)(void *, double *);

    bw_sparse by_columns;
    BW_ARRAY(double) numbers;
    BW_ARRAY(unsigned char) statuses;
};

#define FIND(name) (*(void **)&s->name = dlsym(library, "Clp_" #name))

static __attribute__((noinline)) void create_model(struct bw_lp_solver *s)
{
    enum { PERTURB_FROM_THE_START = 50 };
    s->model = s->newModel();
    s->setLogLevel(s->model, 0);
    s->scaling(s->model, 0); /* the columns have units */
    s->setPerturbation(s->model, PERTURB_FROM_THE_START);
}

bool bw_lp_init(bw_lp *lp)
{
    enum { BYTES_TO_LOAD = 1 << 22 };
    struct bw_lp_solver *s = lp->solver = calloc(1, sizeof *s);
    void *library =
        s && bw_has_room(BYTES_TO_LOAD) ? dlopen("libClp.so.1", RTLD_LAZY | RTLD_NODELETE) : NULL;
    if (!library)
        return false;
    if (FIND(newModel) && FIND(deleteModel) && FIND(setLogLevel) && FIND(scaling) &&
        FIND(setPerturbation) && FIND(setMaximumIterations) && FIND(setDualObjectiveLimit) &&
        FIND(loadProblem) && FIND(copyinStatus) && FIND(dual) && FIND(status) &&
        FIND(secondaryStatus) && FIND(numberIterations) && FIND(statusArray) &&
        FIND(getColSolution) && FIND(getRowPrice) && FIND(infeasibilityRay) && FIND(freeRay))
        create_model(s);
    dlclose(library);
    return s->model;
}

void bw_lp_free(bw_lp *lp)
{
    struct bw_lp_solver *s = lp->solver;
    if (s && s->model)
        s->deleteModel(s->model);
    if (s) {
        bw_sparse_free(&s->by_columns);
        free(s->numbers.at);
        free(s->statuses.at);
    }
    free(s);
    free(lp->columns.at);
    free(lp->rows.at);
    free(lp->entries.at);
}

static double within(double x, double limit) { return bw_max(bw_min(x, limit), -limit); }

static bool transpose(const bw_lp *lp, bw_sparse *t)
{
    if (!bw_sparse_reset(t, lp->columns.count + 1, lp->rows.count, lp->entries.count + 1))
        return false;
    int *starts = t->starts;
    for (size_t j = 0; j < lp->columns.count + 2; j++)
        starts[j] = 0;
    for (size_t k = 0; k < lp->entries.count; k++)
        starts[lp->entries.at[k].column + 2]++;
    for (size_t j = 2; j < lp->columns.count + 2; j++)
        starts[j] += starts[j - 1];
    for (size_t i = 0; i < lp->rows.count; i++)
        BW_EACH_LP_ENTRY (entry, lp, i) {
            const int place = starts[entry->column + 1]++;
            t->indices[place] = (int)i;
            t->values[place] = entry->factor * lp->columns.at[entry->column].unit;
        }
    return true;
}

/* A reduced cost that rounding leaves on the wrong side of 0 would spoil the bound of a column that
 * has no end there. So its cost is moved the other way (Jansson, 2004). */
static double nudged(const bw_lp_column *column, double cost)
{
    const double nudge = 2e-7;
    return cost + (column->range.hi < 1e15 ? 0 : -nudge) +
           (column->range.neg_lo < 1e15 ? 0 : nudge);
}

/* Returns the unit of the objective. */
static double load(bw_lp *lp)
{
    struct bw_lp_solver *s = lp->solver;
    const size_t n = lp->columns.count, m = lp->rows.count;
    double *lower = s->numbers.at, *upper = lower + n + m, *costs = upper + n + m, largest = 1e-100;
    for (size_t j = 0; j < n; j++) {
        const bw_lp_column *column = &lp->columns.at[j];
        lower[j] = within(bw_lo(column->range) / column->unit, LARGEST);
        upper[j] = within(column->range.hi / column->unit, LARGEST);
        costs[j] = bw_is_point(column->range) ? 0 : bw_middle(column->cost) * column->unit;
        largest = bw_max(fabs(costs[j]), largest);
        s->statuses.at[j] = column->status;
    }
    const double unit = largest > 1e-100 ? ldexp(1, ilogb(largest) - 4) : 1;
    for (size_t j = 0; j < n; j++)
        costs[j] = nudged(&lp->columns.at[j], costs[j] / unit);
    for (size_t i = 0; i < m; i++) {
        const bw_interval range = lp->rows.at[i].range;
        lower[n + i] = range.neg_lo > 1e15 ? -NO_BOUND : bw_min(bw_lo(range), 1e15);
        upper[n + i] = range.hi > 1e15 ? NO_BOUND : bw_max(range.hi, -1e15);
        s->statuses.at[n + i] = lp->rows.at[i].status;
    }
    const bw_sparse *a = &s->by_columns;
    s->loadProblem(s->model, (int)n, (int)m, a->starts, a->indices, a->values, lower, upper, costs,
                   lower + n, upper + n);
    s->copyinStatus(s->model, s->statuses.at);
    return unit;
}

static bw_lp_outcome read_solution(bw_lp *lp, double unit)
{
    enum { OPTIMAL, INFEASIBLE, OUT_OF_PIVOTS = 3, AT_CUTOFF = 1, STATUS_BITS = 7 };
    struct bw_lp_solver *s = lp->solver;
    const int status = s->status(s->model);
    const bool is_infeasible = status == INFEASIBLE && s->secondaryStatus(s->model) != AT_CUTOFF;
    const unsigned char *statuses = s->statusArray(s->model);
    const double *x = s->getColSolution(s->model), *y = s->getRowPrice(s->model);
    if ((status != OPTIMAL && status != INFEASIBLE && status != OUT_OF_PIVOTS) || !statuses || !x ||
        !y)
        return BW_LP_FAILED;
    double *ray = is_infeasible ? s->infeasibilityRay(s->model) : NULL;
    lp->objective = 0;
    for (size_t j = 0; j < lp->columns.count; j++) {
        bw_lp_column *column = &lp->columns.at[j];
        column->value = x[j] * column->unit;
        column->status = statuses[j] & STATUS_BITS;
        lp->objective += column->value * bw_middle(column->cost);
    }
    for (size_t i = 0; i < lp->rows.count; i++) {
        lp->rows.at[i].multiplier = ray ? ray[i] : y[i] * unit;
        lp->rows.at[i].status = statuses[lp->columns.count + i] & STATUS_BITS;
    }
    if (ray)
        s->freeRay(s->model, ray);
    return is_infeasible          ? BW_LP_INFEASIBLE
           : status == OPTIMAL    ? BW_LP_OPTIMAL
           : status == INFEASIBLE ? BW_LP_AT_CUTOFF
                                  : BW_LP_OUT_OF_PIVOTS;
}

static __attribute__((noinline)) bw_lp_outcome solve(bw_lp *lp, double cutoff, int most_pivots)
{
    struct bw_lp_solver *s = lp->solver;
    const double unit = load(lp);
    for (const bw_lp_column *column = lp->columns.at; column < BW_PAST(lp->columns); column++)
        cutoff -= bw_is_point(column->range) ? column->range.hi * bw_middle(column->cost) : 0;
    s->setDualObjectiveLimit(s->model, cutoff / unit < NO_BOUND ? cutoff / unit : DBL_MAX);
    s->setMaximumIterations(s->model, most_pivots);
    s->dual(s->model, 0);
    const size_t size = lp->columns.count + lp->rows.count;
    lp->work += 2000 + 4 * lp->entries.count + 20 * size +
                (uint64_t)s->numberIterations(s->model) * (size + lp->entries.count / 8);
    return read_solution(lp, unit);
}

/* Clp would end the process if it got no memory, so there must be plenty. */
bw_lp_outcome bw_lp_solve(bw_lp *lp, double cutoff, int most_pivots)
{
    struct bw_lp_solver *s = lp->solver;
    const size_t size = lp->columns.count + lp->rows.count;
    if (!BW_RESERVE(s->numbers, 3 * size) || !BW_RESERVE(s->statuses, size) ||
        !transpose(lp, &s->by_columns) || !bw_has_room(1000 * size + 200 * lp->entries.count))
        return BW_LP_FAILED;
    bw_leave_upward();
    const bw_lp_outcome outcome = solve(lp, cutoff, most_pivots);
    bw_resume_upward();
    return outcome;
}
