#include "api/session/grow.h"

#include <stdlib.h>

#include "api/model/rewriting.h"
#include "core/base/rounding.h"
#include "core/local/miss.h"
#include "core/local/restore.h"

typedef struct {
    bw_problem problem;
    bw_propagator propagator;
    bw_workspace workspace;
    bw_local local;
    bool *is_wanted;         /* by part, as the misses are */
    double *misses, *scores; /* by the last solution; and about 1 for each that missed */
} growth;

static void find_start(growth *g, double *start)
{
    bw_box **spare = bw_borrow_boxes(&g->propagator, 1), *root = *spare;
    bw_initial_box(&g->problem, root);
    const bw_rounding callers = bw_round_upward();
    for (size_t v = 0; v < g->problem.stated; v++)
        start[v] = bw_typical_point(root->x[v]);
    if (bw_snap_all(&g->propagator, &root, 1) &&
        bw_local_start(&g->local, &g->propagator, root, start)) {
        if (bw_prefers_damping(&g->problem)) {
            bw_local_scale_to(&g->local, root);
            bw_local_restore(&g->local, &g->propagator);
        } else {
            bw_local_approach(&g->local, &g->propagator);
        }
        memcpy(start, g->local.x, g->problem.stated * sizeof *start);
    }
    bw_return_boxes(&g->propagator, spare);
    bw_round_restore(callers);
}

static void measure_misses(growth *g, const double *row)
{
    const bw_model *model = g->problem.model;
    bw_box **spare = bw_borrow_boxes(&g->propagator, 1), *point = *spare;
    bw_initial_box(&g->problem, point);
    bw_box_from_row(&g->problem.shape, point, row);
    memset(g->misses, 0, model->parts.count * sizeof *g->misses);
    const bw_rounding callers = bw_round_upward();
    BW_EACH_OWN (c, model, BW_TRUNK)
        g->misses[model->comparisons.at[c].part] += bw_miss_of_comparison(&g->propagator, point, c);
    BW_EACH_BRANCH (choice, model, BW_TRUNK)
        g->misses[model->comparisons.at[model->branches.at[choice].first].part] +=
            bw_miss_of_branch(&g->propagator, point, choice);
    bw_return_boxes(&g->propagator, spare);
    bw_round_restore(callers);
    for (size_t i = 0; i < model->parts.count; i++)
        g->scores[i] += g->misses[i] > 0 ? 1.1 - 0.1 / (1 + g->misses[i]) : 0;
}

/* Returns how many it added. */
static size_t add_most_missed(growth *g, bw_inquiry *q, size_t most)
{
    const size_t parts = q->model->parts.count;
    size_t added = 0;
    for (; added < most && !bw_inquiry_is_over(q); added++) {
        size_t worst = parts;
        for (size_t i = 0; i < parts; i++)
            if (g->is_wanted[i] && !q->is_kept[i] && g->misses[i] > 0 &&
                (worst == parts || g->scores[i] > g->scores[worst]))
                worst = i;
        if (worst == parts)
            break;
        q->is_kept[worst] = true;
    }
    return added;
}

bool bw_grow_conflict(bw_inquiry *q, size_t wanted, bw_effort effort)
{
    if (bw_inquiry_is_over(q))
        return false;
    const size_t parts = q->model->parts.count;
    growth g = {.is_wanted = bw_allocate(parts, sizeof(bool)),
                .misses = bw_allocate(2 * parts + q->model->variables.count + 1, sizeof(double))};
    const bw_rounding callers = bw_round_nearest();
    bw_model *model = bw_widened_copy(q->model, q->is_kept, &q->session->options);
    const bool ok =
        g.is_wanted && g.misses && model &&
        bw_problem_init(&g.problem, model, bw_kernel_for((bw_isa)q->session->options.isa)) &&
        bw_propagator_init(&g.propagator, &g.problem) &&
        bw_workspace_init(&g.workspace, &g.problem) &&
        bw_local_init(&g.local, &g.problem, &g.workspace);
    bw_round_restore(callers);
    bw_feasibility verdict = BW_NOT_KNOWN;
    if (ok) {
        g.scores = g.misses + parts;
        g.workspace.interrupt = bw_inquiry_interrupt(q);
        find_start(&g, g.scores + parts);
        q->hint = g.scores + parts;
        memcpy(g.is_wanted, q->is_kept, parts * sizeof(bool));
        memset(q->is_kept, false, parts * sizeof(bool));
        for (size_t kept = 0, added = 1; added && 3 * kept < 2 * wanted; kept += added) {
            verdict = bw_decide_whole(q, effort);
            if (verdict != BW_HAS_SOLUTION)
                break;
            measure_misses(&g, q->solution);
            added = add_most_missed(&g, q, 1 + kept / 4);
        }
        memcpy(q->is_kept, g.is_wanted, parts * sizeof(bool));
    }
    q->hint = NULL;
    bw_workspace_free(&g.workspace);
    bw_local_free(&g.local);
    bw_propagator_free(&g.propagator);
    bw_problem_free(&g.problem);
    bw_model_destroy(model);
    free(g.is_wanted);
    free(g.misses);
    return verdict == BW_HAS_NO_SOLUTION;
}
