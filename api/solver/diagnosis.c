#include "api/solver/diagnosis.h"

#include <stdio.h>
#include <stdlib.h>

#include "api/solver/example.h"
#include "core/base/error.h"
#include "core/base/rounding.h"
#include "core/local/diagnose.h"
#include "parallel/frontier/sampling.h"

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
    free(diagnosis->solution);
    *diagnosis = (bw_kept_diagnosis){0};
}

/* A pass through a vector's constraint has many comparisons, and is named once. */
static bool name_parts(const bw_run *run, const bw_indices *comparisons, bw_names *names)
{
    const bw_model *model = run->model;
    bool *is_named = bw_allocate(model->parts.count, sizeof *is_named);
    bool ok = is_named && BW_RESERVE(*names, comparisons->count + 1);
    for (size_t i = 0; ok && i < comparisons->count; i++) {
        const uint32_t index = run->problem.model->comparisons.at[comparisons->at[i]].part;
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

/* From a box that could not be refuted, or else where the sampler came closest, or the centre. */
static bool start(const bw_run *run, bw_local *l, bw_propagator *p)
{
    const bw_problem *problem = &run->problem;
    size_t count;
    const double *row = bw_first_rows(&run->delivery, &count);
    const bw_local *closest = count ? NULL : bw_closest_search(&run->search);
    if (closest) {
        bw_local_copy(l, closest);
        return true;
    }
    bw_box *whole = *bw_borrow_boxes(p, 1); /* until the propagator is freed */
    bw_initial_box(problem, whole);
    for (size_t v = 0; v < problem->stated; v++)
        l->best[v] =
            bw_typical_point(count ? bw_between(row[1 + 2 * v], row[2 + 2 * v]) : whole->x[v]);
    if (!bw_snap_all(p, &whole, 1) || !bw_local_start(l, p, whole, l->best))
        return false;
    bw_local_scale_to(l, whole);
    return true;
}

static bool is_late(void *deadline) { return bw_now() >= *(const double *)deadline; }

static bool find(const bw_run *run, bw_findings *findings)
{
    double deadline = bw_now() + bw_max(0.02 * (bw_now() - run->start), 0.05);
    deadline = bw_min(deadline, bw_now() + 0.15);
    bw_propagator propagator;
    bw_workspace workspace = {0};
    bw_local local = {0};
    bool ok = bw_propagator_init(&propagator, &run->problem) &&
              bw_workspace_init(&workspace, &run->problem) &&
              bw_local_init(&local, &run->problem, &workspace);
    workspace.is_damped = true;
    workspace.interrupt = (bw_interrupt){is_late, &deadline};
    const bw_rounding callers = bw_round_upward();
    if (ok && start(run, &local, &propagator))
        ok = bw_diagnose(&local, &propagator, findings);
    bw_round_restore(callers);
    bw_local_free(&local);
    bw_workspace_free(&workspace);
    bw_propagator_free(&propagator);
    return ok;
}

/* On a huge model, one step would outlast a short time limit. */
static bool is_worth_a_search(const bw_run *run, const bw_summary *summary)
{
    enum { MOST_ENTRIES = 1 << 16 };
    const bw_problem *problem = &run->problem;
    return !run->is_export && summary->status != BW_RUNNING && summary->reason != BW_MEMORY_LIMIT &&
           !summary->boxes[BW_INNER] && !summary->boxes[BW_CERTIFIED] &&
           problem->derivatives.places && problem->first_reader[problem->stated] <= MOST_ENTRIES;
}

const bw_diagnosis *bw_diagnose_run(bw_kept_diagnosis *d, const bw_run *run,
                                    const bw_summary *summary, bool may_search, bw_error *error)
{
    if (d->is_made)
        return &d->public;
    const bool has_no_sample = summary->samples && !summary->boxes[BW_UNDECIDED];
    bw_findings findings = {.miss = INFINITY};
    may_search = may_search && is_worth_a_search(run, summary);
    const bool seeks_cause = may_search &&
                             (summary->samples || bw_model_equation_count(run->problem.model) > 1),
               /* The roots of a square system have had their proofs tried. */
        seeks_example = may_search && summary->hull && !run->problem.is_square;
    bool ok = !seeks_cause ||
              (find(run, &findings) && name_parts(run, &findings.dependent, &d->dependent) &&
               (!has_no_sample || name_parts(run, &findings.blocking, &d->blocking)));
    ok = ok && (!seeks_example || bw_find_example(run, &d->solution));
    free(findings.blocking.at);
    free(findings.dependent.at);
    if (!ok) {
        bw_diagnosis_free(d);
        bw_fail_memory(error);
        return NULL;
    }
    d->is_made = summary->status != BW_RUNNING;
    d->public = (bw_diagnosis){(const char *const *)d->dependent.at,
                               d->dependent.count,
                               (const char *const *)d->blocking.at,
                               d->blocking.count,
                               has_no_sample || d->dependent.count ? findings.miss : INFINITY,
                               d->solution};
    return &d->public;
}
