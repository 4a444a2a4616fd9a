/* The boxes that go out only when a run ends: the merged roots or the optimum's boxes, and what is
 * pending. */
#include <stdlib.h>

#include "api/solver.h"
#include "core/base/error.h"
#include "core/base/rounding.h"
#include "parallel/pending.h"
#include "strategies/reduce/roots.h"

static bool deliver_rows(void *delivery, const double *rows, size_t count, bw_error *error)
{
    return bw_deliver(delivery, rows, count, error);
}

static void put_pending(void *outbox, const bw_box *box) { bw_outbox_put(outbox, box, BW_PENDING); }
static void list_root(void *next, const bw_box *box) { *(*(const bw_box ***)next)++ = box; }

static void put_incumbent(void *outbox, const bw_box *box)
{
    if (box->state.role == BW_ROLE_INCUMBENT)
        bw_outbox_put(outbox, box, BW_CERTIFIED);
}

static void put_near_optimum(void *outbox, const bw_box *box)
{
    if (box->state.role != BW_ROLE_INCUMBENT)
        bw_outbox_put(outbox, box, BW_UNDECIDED);
}

static bool put_roots(bw_solver *solver, bw_outbox *outbox)
{
    if (solver->problem.model->appended) {
        bw_search_visit_roots(&solver->search, put_incumbent, outbox);
        bw_search_visit_roots(&solver->search, put_near_optimum, outbox);
        return true;
    }
    const size_t count = bw_search_root_count(&solver->search);
    if (!count)
        return true;
    const bw_box **roots = bw_allocate(count, sizeof *roots), **next = roots;
    uint8_t *stages = bw_allocate(count, sizeof *stages);
    bw_problem own = {0};
    bw_propagator propagator = {0};
    bw_newton newton = {0};
    /* The roots may come from an earlier leg of the run, with a strategy that had derivatives. */
    const bw_problem *problem = solver->problem.derivatives.places ? &solver->problem : &own;
    bool ok = roots && stages &&
              (problem != &own ||
               (bw_problem_compile(&own, solver->problem.model, solver->problem.kernel) &&
                bw_problem_differentiate(&own, false))) &&
              bw_propagator_init(&propagator, problem) && bw_newton_init(&newton, &propagator);
    if (ok) {
        bw_search_visit_roots(&solver->search, list_root, &next);
        bw_rounding saved = bw_round_upward();
        memset(stages, BW_STAGE_CERTIFIED, count);
        if (newton.is_available)
            bw_merge_roots(&newton, &propagator, roots, count, stages);
        bw_round_restore(saved);
        for (size_t i = 0; i < count; i++)
            if (stages[i] != BW_STAGE_EMPTY)
                bw_outbox_put(outbox, roots[i], (bw_kind)stages[i]);
    }
    bw_newton_free(&newton);
    bw_propagator_free(&propagator);
    bw_problem_free(&own);
    free(roots);
    free(stages);
    return ok;
}

bool bw_solver_deliver_rest(bw_solver *solver, bw_error *error)
{
    bw_outbox outbox;
    bool ok =
        bw_outbox_init(&outbox, &solver->problem, (bw_sink){deliver_rows, &solver->delivery}) &&
        (bw_solver_follows(solver) || put_roots(solver, &outbox));
    if (ok) {
        bw_outbox_flush(&outbox);
        bw_tally_add(&solver->search.earlier, &outbox.tally);
        if (!solver->options.samples && (solver->delivery.file || solver->delivery.callback)) {
            bw_search_visit_pending(&solver->search, put_pending, &outbox);
            outbox.failed |=
                !bw_backlog_visit(&solver->backlog, put_pending, &outbox, &outbox.error);
        }
        bw_outbox_flush(&outbox);
    }
    bw_outbox_free(&outbox);
    if (!ok)
        return bw_fail_memory(error);
    return !outbox.failed || bw_fail(error, outbox.error.code, "%s", outbox.error.message);
}
