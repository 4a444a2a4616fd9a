#include "api/solver/example.h"

#include <stdlib.h>

#include "core/base/random.h"
#include "core/base/rounding.h"
#include "core/local/restore.h"
#include "core/local/witness.h"

/* A small model gets its first tries whatever the clock says, so that its answer is repeatable. */
enum { TRIES = 16, SURE_TRIES = 4, SMALL_MODEL = 1000 };

typedef struct {
    const bw_problem *problem;
    bw_propagator propagator;
    bw_workspace workspace;
    bw_local local;
    bw_newton newton;
    bw_box **boxes; /* where the search starts, the whole domain, and the witness */
    double deadline;
    int tries;
    uint64_t random;
    uint64_t step, seen; /* of the pending boxes, one in `step` is tried */
    bool is_proved;
} seeker;

enum { START, WHOLE, WITNESS, BOXES };

static bool is_late(void *context)
{
    const seeker *s = context;
    return (s->tries > SURE_TRIES || s->problem->model->graph.nodes.count > SMALL_MODEL) &&
           bw_now() >= s->deadline;
}

/* A box's centre is often a point of symmetry, where slopes vanish. So later tries start elsewhere.
 */
static double start_in(seeker *s, bw_interval x)
{
    if (s->tries == 1 || bw_magnitude(x) >= BW_HUGE)
        return bw_typical_point(x);
    return bw_min(bw_lo(x) + bw_random_share(&s->random) * bw_width(x), x.hi);
}

/* Damped steps get there from further away. */
static bool reach_constraints(seeker *s)
{
    bw_local *l = &s->local;
    if (!s->workspace.is_damped && bw_local_project(l, &s->propagator))
        return true;
    bw_local_scale_to(l, s->boxes[WHOLE]);
    return bw_local_restore(l, &s->propagator);
}

static void try_near(seeker *s, const bw_box *box)
{
    bw_local *l = &s->local;
    bw_propagator *p = &s->propagator;
    if (s->is_proved || ++s->tries > TRIES || is_late(s))
        return;
    for (size_t v = 0; v < s->problem->stated; v++)
        l->best[v] = start_in(s, box->x[v]);
    s->is_proved = bw_local_start(l, p, s->boxes[WHOLE], l->best) && reach_constraints(s) &&
                   bw_local_linearise(l, p) &&
                   (bw_find_witness(l, &s->newton, p, s->boxes[WITNESS]) ||
                    bw_find_rational_witness(l, s->boxes[WITNESS]));
}

static void try_pending(void *context, const bw_box *box)
{
    seeker *s = context;
    if (s->seen++ % s->step == 0)
        try_near(s, box);
}

/* From boxes that could not be refuted: some of the undecided ones, and then of the pending. */
static void seek(seeker *s, const bw_run *run)
{
    bw_initial_box(s->problem, s->boxes[WHOLE]);
    if (!bw_snap_all(&s->propagator, s->boxes + WHOLE, 1))
        return;
    size_t count;
    const double *rows = bw_first_rows(&run->delivery, &count);
    const uint64_t pending = bw_search_pending_count(&run->search);
    for (size_t i = 0; i < count; i += count / (pending ? TRIES / 2 : TRIES) + 1) {
        bw_box_from_result(s->problem, s->boxes[START], rows + i * run->delivery.columns);
        try_near(s, s->boxes[START]);
    }
    s->step = pending / (TRIES / 2) + 1;
    if (!s->is_proved)
        bw_search_visit_pending(&run->search, try_pending, s);
    try_near(s, s->boxes[WHOLE]);
}

static double *row_of(const bw_problem *problem, const bw_box *box)
{
    double *row = bw_allocate(1 + 2 * problem->stated, sizeof *row);
    if (!row)
        return NULL;
    row[0] = BW_CERTIFIED;
    for (size_t v = 0; v < problem->stated; v++) {
        row[1 + 2 * v] = bw_lo(box->x[v]);
        row[2 + 2 * v] = box->x[v].hi;
    }
    return row;
}

bool bw_find_example(const bw_run *run, double **row)
{
    const bw_problem *problem = &run->problem;
    seeker s = {problem, .boxes = bw_boxes_create(&problem->shape, BOXES),
                .deadline = bw_now() + 0.05};
    const bool ok = s.boxes && bw_propagator_init(&s.propagator, problem) &&
                    bw_workspace_init(&s.workspace, problem) &&
                    bw_local_init(&s.local, problem, &s.workspace) &&
                    bw_newton_init_picking(&s.newton, &s.propagator);
    s.workspace.is_damped = bw_prefers_damping(problem);
    s.propagator.interrupt = s.workspace.interrupt = (bw_interrupt){is_late, &s};
    s.local.depth = s.workspace.is_damped ? BW_DEPTH : 0;
    const bw_rounding callers = bw_round_upward();
    if (ok)
        seek(&s, run);
    bw_round_restore(callers);
    *row = s.is_proved ? row_of(problem, s.boxes[WITNESS]) : NULL;
    bw_newton_free(&s.newton);
    bw_local_free(&s.local);
    bw_workspace_free(&s.workspace);
    bw_propagator_free(&s.propagator);
    free(s.boxes);
    return ok && (*row || !s.is_proved);
}
