#include "core/algebra/implied.h"

#include <stdlib.h>

#include <mpfr.h>

#include "core/base/rounding.h"

enum { MOST_NODES = 1 << 16, MOST_OPERATIONS = 40000 };

bw_node_id bw_add_product(bw_derivation *d, bw_node_id z, bw_node_id x, bw_node_id y)
{
    if (x == BW_ZERO_NODE || y == BW_ZERO_NODE)
        return z;
    d->operations_left--;
    return bw_graph_add_product(&d->graph, z, x, y);
}

void bw_imply(bw_derivation *d, bw_node_id expression, bw_interval range)
{
    bw_implied *implied = d->implied;
    if (d->graph.failed || !BW_RESERVE(implied->constraints, 1))
        return;
    bw_implied_constraint *c = &implied->constraints.at[implied->constraints.count];
    c->target = (bw_target){range, {-INFINITY, -INFINITY}, false};
    if (bw_tape_compile(&c->tape, &d->graph, &d->walk, &expression, 1))
        implied->constraints.count++;
    else
        bw_tape_free(&c->tape);
}

static __attribute__((noinline)) void derive(bw_derivation *d, bw_deriver *deriver)
{
    if (bw_graph_copy(&d->graph, &d->problem->model->graph))
        deriver(d);
    bw_graph_free(&d->graph);
    bw_walk_free(&d->walk);
    mpfr_free_cache2(MPFR_FREE_LOCAL_CACHE);
}

void bw_derive(bw_implied *implied, const bw_problem *problem, bw_deriver *deriver)
{
    if (problem->model->graph.nodes.count > MOST_NODES)
        return;
    const bw_rounding callers = bw_round_nearest();
    derive(&(bw_derivation){problem, implied, .operations_left = MOST_OPERATIONS}, deriver);
    bw_round_restore(callers);
    size_t slots = 0;
    for (size_t i = 0; i < implied->constraints.count; i++)
        if (implied->constraints.at[i].tape.slot_count > slots)
            slots = implied->constraints.at[i].tape.slot_count;
    if (slots && !bw_scratch_init(&implied->scratch, slots))
        bw_implied_free(implied);
}

void bw_implied_free(bw_implied *implied)
{
    for (size_t i = 0; i < implied->constraints.count; i++)
        bw_tape_free(&implied->constraints.at[i].tape);
    free(implied->constraints.at);
    bw_scratch_free(&implied->scratch);
    *implied = (bw_implied){0};
}

static size_t count_far_ends(const bw_shape *shape, const bw_box *box)
{
    size_t count = 0;
    for (size_t v = 0; v < shape->variables; v++)
        count += (size_t)(box->x[v].neg_lo >= BW_LARGE) + (size_t)(box->x[v].hi >= BW_LARGE);
    return count;
}

/* Both forms are triangular, so each sweep bounds at least one more variable, last ones first. */
bool bw_narrow_by_implied(bw_implied *implied, bw_propagator *p, bw_box *box)
{
    const bw_problem *problem = p->problem;
    for (size_t before = SIZE_MAX, now; (now = count_far_ends(&problem->shape, box)) < before;
         before = now)
        for (size_t i = implied->constraints.count; i-- > 0;) {
            const bw_implied_constraint *c = &implied->constraints.at[i];
            if (!bw_is_interrupted(p, c->tape.code.count) &&
                problem->kernel
                    ->revise(&implied->scratch,
                             &(bw_revision){&c->tape, &c->target, &box, .to = &box}, 1)
                    .refuted)
                return false;
        }
    return true;
}
