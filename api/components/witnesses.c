#include "api/components/witnesses.h"

#include <stdlib.h>

#include "api/solver/run.h"
#include "core/base/random.h"
#include "core/base/rounding.h"
#include "core/local/witness.h"

/* The tries of one cluster start in as many of its boxes, fewer if the clusters are very many. */
enum { MOST_STARTS = 32, MOST_TRIES = 1 << 18 };
#define NO_START UINT64_MAX

typedef struct {
    bw_kept_components *components;
    bw_run *run;
    double stopped_at;
    bw_propagator propagator;
    bw_workspace workspace;
    bw_local local;
    bw_newton newton;
    bw_box **boxes; /* the start, and the witness */
    double *row;
} prover;

/* After a stop, the proofs get a moment more: without them the result would say little. */
static bool is_late(void *context)
{
    const double grace = 0.2;
    prover *p = context;
    p->stopped_at = bw_run_must_stop(p->run) ? bw_min(bw_now(), p->stopped_at) : INFINITY;
    return bw_now() >= p->stopped_at + grace;
}

static bool init(prover *p)
{
    const bw_problem *problem = &p->run->problem;
    const bool ok = bw_propagator_init(&p->propagator, problem) &&
                    bw_workspace_init(&p->workspace, problem) &&
                    bw_local_init(&p->local, problem, &p->workspace) &&
                    bw_newton_init_picking(&p->newton, &p->propagator) &&
                    (p->boxes = bw_boxes_create(&problem->shape, 2)) &&
                    (p->row = bw_allocate(p->components->paving.columns, sizeof *p->row));
    p->workspace.is_damped = bw_prefers_damping(problem);
    p->workspace.interrupt = p->propagator.interrupt = (bw_interrupt){is_late, p};
    p->local.depth = p->workspace.is_damped ? BW_DEPTH : 0;
    return ok;
}

static void release(prover *p)
{
    free(p->row);
    free(p->boxes);
    bw_newton_free(&p->newton);
    bw_local_free(&p->local);
    bw_workspace_free(&p->workspace);
    bw_propagator_free(&p->propagator);
}

/* Needs upward rounding. */
static bool prove_near(prover *p, const double *row)
{
    const bw_problem *problem = &p->run->problem;
    bw_box *start = p->boxes[0], *witness = p->boxes[1];
    bw_initial_box(problem, start);
    bw_box_from_result(problem, start, row);
    for (size_t v = 0; v < problem->stated; v++)
        p->local.best[v] = bw_typical_point(start->x[v]);
    if (!bw_snap_all(&p->propagator, &start, 1) ||
        !bw_local_start(&p->local, &p->propagator, start, p->local.best))
        return false;
    if (p->workspace.is_damped)
        bw_local_scale_to(&p->local, start);
    return bw_local_project(&p->local, &p->propagator) &&
           (bw_find_witness(&p->local, &p->newton, &p->propagator, witness) ||
            bw_find_rational_witness(&p->local, witness)) &&
           !p->propagator.was_interrupted;
}

/* The search may have left the cluster that it began in. The witness holds a solution, which lies
 * in a box that the witness touches. If all those are of one cluster, it lies in that one. */
static void try_from(prover *p, const double *row)
{
    bw_kept_components *c = p->components;
    const bw_rounding callers = bw_round_upward();
    const bool is_proved = prove_near(p, row);
    bw_round_restore(callers);
    if (!is_proved)
        return;
    p->row[0] = BW_CERTIFIED;
    for (size_t v = 0; v < p->run->problem.stated; v++) {
        p->row[1 + 2 * v] = 0.0 - p->boxes[1]->x[v].neg_lo;
        p->row[2 + 2 * v] = 0.0 + p->boxes[1]->x[v].hi;
    }
    uint32_t cluster;
    if (bw_box_tree_locate(&c->tree, p->row, &cluster) && !c->clusters[cluster].solution)
        c->clusters[cluster].solution =
            memcpy(bw_room_for_solution(c, cluster), p->row, c->paving.columns * sizeof *p->row);
}

static uint64_t hash_of(const double *row, size_t columns)
{
    uint64_t hash = 0, bits;
    for (size_t i = 0; i < columns; i++) {
        memcpy(&bits, row + i, sizeof bits);
        hash = bw_mix(hash + bits);
    }
    return hash;
}

/* A box's hash picks one of its cluster's starts, and the least hash wins it. That spreads them
 * over the cluster, in whatever order the boxes came. The low half of a start is its row. */
static void choose_starts(const bw_kept_components *c, uint64_t *starts, size_t each)
{
    for (uint32_t i = 0; i < c->tree.count; i++) {
        if (c->clusters[c->tree.sets[i]].solution)
            continue;
        const uint64_t hash = hash_of(c->tree.rows + i * c->tree.columns, c->tree.columns),
                       entry = hash >> 32 << 32 | i;
        uint64_t *start = &starts[c->tree.sets[i] * each + (uint32_t)hash % each];
        *start = entry < *start ? entry : *start;
    }
}

static void try_all(prover *p, const uint64_t *starts, size_t count, size_t each)
{
    const bw_kept_components *c = p->components;
    size_t tries = 0;
    for (size_t round = 0; round < each; round++)
        for (size_t i = 0; i < count; i++) {
            const uint64_t start = starts[i * each + round];
            if (c->clusters[i].solution || start == NO_START)
                continue;
            if (tries++ == MOST_TRIES || is_late(p))
                return;
            try_from(p, c->tree.rows + (uint32_t)start * c->tree.columns);
        }
}

bool bw_find_witnesses(bw_kept_components *c, uint32_t count)
{
    prover p = {c, c->paving.run, .stopped_at = INFINITY};
    size_t proved = 0;
    while (proved < count && c->clusters[proved].solution)
        proved++;
    if (proved == count || !p.run->problem.derivatives.places)
        return true;
    const size_t each = count <= MOST_TRIES / MOST_STARTS ? MOST_STARTS : MOST_TRIES / count + 1;
    uint64_t *starts = bw_allocate(count * each, sizeof *starts);
    const bool ok = starts && init(&p);
    if (ok) {
        memset(starts, 0xff, count * each * sizeof *starts);
        choose_starts(c, starts, each);
        try_all(&p, starts, count, each);
    }
    release(&p);
    free(starts);
    return ok;
}
