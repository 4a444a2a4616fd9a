#include "api/session/shortcut.h"

#include "api/model/rewriting.h"
#include "core/base/rounding.h"
#include "core/local/climb.h"
#include "core/relax/farkas.h"

void bw_shortcut_init(bw_shortcut *s, const bw_inquiry *q)
{
    const bw_options *options = &q->session->options;
    if (bw_inquiry_is_over(q))
        return;
    const bw_rounding callers = bw_round_nearest();
    if ((s->model = bw_widened_copy(q->model, q->is_kept, options)))
        bw_drop_bounds(s->model, q->is_bound_kept);
    s->is_ready = s->model && !bw_inquiry_is_over(q) &&
                  bw_problem_compile(&s->problem, s->model, bw_kernel_for((bw_isa)options->isa)) &&
                  bw_mender_init(&s->mender, &s->problem);
    bw_round_restore(callers);
}

void bw_shortcut_free(bw_shortcut *s)
{
    if (s->mender.propagator.problem)
        bw_mender_free(&s->mender);
    bw_problem_free(&s->problem);
    bw_model_destroy(s->model);
}

bool bw_solve_by_climbing(bw_shortcut *s, bw_inquiry *q)
{
    const bw_rounding callers = bw_round_upward();
    const bool is_solved = s->is_ready && bw_climb(&s->mender, q->is_kept, bw_inquiry_interrupt(q));
    bw_round_restore(callers);
    if (!is_solved)
        return false;
    q->solution[0] = BW_CERTIFIED;
    for (size_t v = 0; v < s->problem.shape.variables; v++) {
        q->solution[1 + 2 * v] = 0.0 - s->mender.box->x[v].neg_lo;
        q->solution[2 + 2 * v] = 0.0 + s->mender.box->x[v].hi;
    }
    return true;
}

bool bw_refute_by_summing(bw_shortcut *s, bw_inquiry *q)
{
    const bw_strategy *strategy = &q->session->options.strategy;
    const bw_rounding callers = bw_round_nearest();
    const bool is_refuted =
        s->is_ready &&
        (bw_contracts_by_auto(strategy) || strategy->contract & BW_CONTRACT_LINEAR) &&
        bw_refute_by_sum(&s->problem, bw_inquiry_interrupt(q), q->is_blamed, q->is_bound_blamed);
    bw_round_restore(callers);
    return is_refuted;
}
