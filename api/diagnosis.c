/* After a run that proved no solution: one more local search, and what stood in its way. */
#include <stdio.h>
#include <stdlib.h>

#include "api/solver.h"
#include "core/base/error.h"
#include "core/base/rounding.h"
#include "core/local/diagnose.h"
#include "parallel/machine/machine.h"
#include "parallel/worker.h"

static void free_names(bw_names *names)
{
    for (size_t i = 0; i < names->count; i++)
        free(names->at[i]);
    free(names->at);
}

void bw_diagnosis_free(bw_kept_diagnosis *diagnosis)
{
    free_names(&diagnosis->blocking);
    free_names(&diagnosis->dependent);
    *diagnosis = (bw_kept_diagnosis){0};
}

/* A pass through a vector's constraint has many comparisons, and is named once. */
static bool name_parts(const bw_solver *solver, const bw_indices *comparisons, bw_names *names)
{
    const bw_model *model = solver->model;
    bool *is_named = bw_allocate(model->parts.count, sizeof *is_named);
    bool ok = is_named && BW_RESERVE(*names, comparisons->count + 1);
    for (size_t i = 0; ok && i < comparisons->count; i++) {
        const uint32_t index = solver->problem.model->comparisons.at[comparisons->at[i]].part;
        const bw_part *part = &model->parts.at[index];
        if (is_named[index])
            continue;
        is_named[index] = true;
        ok = asprintf(&names->at[names->count], part->counters ? "%s(%s)" : "%s%s",
                      model->constraints.at[part->constraint].name,
                      part->counters ? part->counters : "") >= 0;
        names->count += ok;
    }
    free(is_named);
    return ok;
}

static const bw_local *closest_search(const bw_search *search)
{
    const bw_local *best = NULL;
    for (int i = 0; search->is_projecting && i < search->pool.workers; i++) {
        const bw_local *own =
            search->workers[i] ? &search->workers[i]->sampler.swarm.hopper.closest : NULL;
        best = own && own->misses < (best ? best->misses : INFINITY) ? own : best;
    }
    return best;
}

/* From a box that could not be refuted, or else where the sampler came closest, or the centre. */
static bool start(const bw_solver *solver, bw_local *l, bw_propagator *p)
{
    const bw_problem *problem = &solver->problem;
    size_t count;
    const double *row = bw_solver_first_boxes(solver, &count);
    const bw_local *closest = count ? NULL : closest_search(&solver->search);
    if (closest) {
        bw_local_copy(l, closest);
        return true;
    }
    bw_box *root = p->slices[2];
    bw_initial_box(problem, root);
    for (size_t v = 0; v < problem->stated; v++)
        l->best[v] =
            bw_typical_point(count ? bw_between(row[1 + 2 * v], row[2 + 2 * v]) : root->x[v]);
    if (!bw_snap_all(p, &root, 1) || !bw_local_start(l, p, root, l->best))
        return false;
    bw_local_scale_to(l, root);
    return true;
}

static bool is_late(void *deadline) { return bw_now() >= *(const double *)deadline; }

static bool find(const bw_solver *solver, bw_findings *findings)
{
    double deadline = bw_now() + bw_max(0.02 * (bw_now() - solver->start), 0.05);
    deadline = bw_min(deadline, bw_now() + 0.15);
    bw_propagator propagator;
    bw_workspace workspace = {0};
    bw_local local = {0};
    bool ok = bw_propagator_init(&propagator, &solver->problem) &&
              bw_workspace_init(&workspace, &solver->problem) &&
              bw_local_init(&local, &solver->problem, &workspace);
    workspace.is_damped = true;
    workspace.interrupt = (bw_interrupt){is_late, &deadline};
    const bw_rounding callers = bw_round_upward();
    if (ok && start(solver, &local, &propagator))
        ok = bw_diagnose(&local, &propagator, findings);
    bw_round_restore(callers);
    bw_local_free(&local);
    bw_workspace_free(&workspace);
    bw_propagator_free(&propagator);
    return ok;
}

/* On a huge model, one step would outlast a short time limit. */
static bool is_worth_a_search(const bw_solver *solver)
{
    enum { MOST_ENTRIES = 1 << 16 };
    const bw_problem *problem = &solver->problem;
    const bw_summary *summary = &solver->summary;
    return !solver->is_export && !solver->is_late && summary->status != BW_RUNNING &&
           summary->reason != BW_MEMORY_LIMIT && !summary->boxes[BW_INNER] &&
           !summary->boxes[BW_CERTIFIED] &&
           (summary->samples || bw_model_equation_count(problem->model) > 1) &&
           problem->derivatives.places && problem->first_reader[problem->stated] <= MOST_ENTRIES;
}

const bw_diagnosis *bw_solver_diagnose(bw_solver *solver, bw_error *error)
{
    bw_kept_diagnosis *d = &solver->diagnosis;
    if (d->is_made)
        return &d->public;
    const bool has_no_sample = solver->summary.samples && !solver->summary.boxes[BW_UNDECIDED];
    bw_findings findings = {.miss = INFINITY};
    const bool ok =
        !is_worth_a_search(solver) ||
        (find(solver, &findings) && name_parts(solver, &findings.dependent, &d->dependent) &&
         (!has_no_sample || name_parts(solver, &findings.blocking, &d->blocking)));
    free(findings.blocking.at);
    free(findings.dependent.at);
    if (!ok) {
        bw_diagnosis_free(d);
        bw_fail_memory(error);
        return NULL;
    }
    d->is_made = solver->summary.status != BW_RUNNING;
    d->public = (bw_diagnosis){(const char *const *)d->dependent.at, d->dependent.count,
                               (const char *const *)d->blocking.at, d->blocking.count,
                               has_no_sample || d->dependent.count ? findings.miss : INFINITY};
    return &d->public;
}
