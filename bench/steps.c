/* The steps of a worker: HC4, elimination, and the deque. */
#include <stdio.h>
#include <stdlib.h>

#include "bench/suites.h"
#include "core/base/rounding.h"
#include "parallel/pool/deque.h"
#include "strategies/contract/eliminate.h"

typedef struct {
    const char *path;
    bw_isa isa;
    bool eliminates;
} subject;

typedef struct {
    bw_problem problem;
    bw_propagator propagator;
    bw_eliminator eliminator;
    bw_budget budget;
    bw_store store;
} bench;

/* Each lane follows its own path down the tree, to a small box that is still undecided. */
static void descend(bench *b, bw_box **boxes, bw_box *trial)
{
    const bw_shape *shape = &b->problem.shape;
    for (unsigned lane = 0; lane < BW_BATCH; lane++) {
        bw_initial_box(&b->problem, boxes[lane]);
        for (unsigned depth = 0; depth < 5 * shape->variables; depth++)
            for (unsigned attempt = 0; attempt < 2; attempt++) {
                bw_box_copy(shape, trial, boxes[lane]);
                bw_interval *x = &trial->x[depth % shape->variables], whole = *x;
                bool is_upper = (lane >> depth % 6 ^ attempt) & 1;
                bw_interval half = is_upper ? bw_between(bw_middle(whole), whole.hi)
                                            : bw_between(bw_lo(whole), bw_middle(whole));
                *x = half;
                if (bw_hc4(&b->propagator, &trial, 1) && !bw_box_is_settled(shape, trial)) {
                    boxes[lane]->x[depth % shape->variables] = half;
                    break;
                }
            }
    }
}

static void contract(bench_state *state, const void *argument)
{
    const subject *s = argument;
    bw_model *model = bw_model_load(s->path, NULL);
    bench b = {.budget = {0, SIZE_MAX}};
    const bw_shape *shape = &b.problem.shape;
    if (!model || !bw_problem_init(&b.problem, model, bw_kernel_for(s->isa)) ||
        !bw_propagator_init(&b.propagator, &b.problem) ||
        !bw_eliminator_init(&b.eliminator, shape, false))
        abort();
    bw_store_init(&b.store, shape->bytes, &b.budget);
    bw_box **start = bw_batch_create(shape), **boxes = bw_batch_create(shape),
           *pieces[BW_BATCH * BW_MAX_PIECES];
    if (!start || !boxes || !bw_store_reserve(&b.store, BW_COUNT(pieces)))
        abort();
    bw_rounding saved = bw_round_upward();
    descend(&b, start, boxes[0]);
    while (bench_running(state)) {
        memcpy(boxes[0], start[0], BW_BATCH * shape->bytes);
        if (!s->eliminates)
            bw_hc4(&b.propagator, boxes, ~(bw_lanes)0);
        for (int count = s->eliminates ? bw_eliminate(&b.eliminator, &b.propagator, &b.store, boxes,
                                                      ~(bw_lanes)0, pieces)
                                       : 0;
             count--;)
            bw_store_release(&b.store, pieces[count]);
    }
    bw_round_restore(saved);
    bench_time_per(state, "box", BW_BATCH);
    free(start);
    free(boxes);
    bw_store_free(&b.store);
    bw_eliminator_free(&b.eliminator);
    bw_propagator_free(&b.propagator);
    bw_problem_free(&b.problem);
    bw_model_free(model);
}

static void move_boxes(bench_state *state, const void *steals)
{
    bw_deque deque = {0};
    bw_budget budget = {0, SIZE_MAX};
    bw_box *boxes[BW_BATCH] = {0};
    if (!bw_deque_owner_reserve(&deque, &budget, BW_BATCH))
        abort();
    while (bench_running(state)) {
        bw_deque_owner_push(&deque, boxes, BW_BATCH);
        for (int i = 0; steals && i < BW_BATCH; i++)
            bw_deque_thief_steal(&deque);
        if (!steals)
            bw_deque_owner_pop_newest(&deque, boxes, BW_BATCH);
    }
    bench_time_per(state, "box", BW_BATCH);
    bw_deque_free(&deque);
}

void register_steps(void)
{
    static const subject models[] = {{"examples/torus.mbx", 0, false},
                                     {"examples/arm4.mbx", 0, false},
                                     {"examples/flower.mbx", 0, false},
                                     {"examples/flower.mbx", 0, true},
                                     {"examples/rpr-workspace.mbx", 0, true}};
    static subject subjects[BW_COUNT(models) * 3];
    subject *next = subjects;
    for (size_t i = 0; i < BW_COUNT(models); i++)
        for (bw_isa isa = BW_ISA_AVX512; isa <= BW_ISA_PORTABLE; isa++) {
            if (!bw_kernel_for(isa))
                continue;
            *next = (subject){models[i].path, isa, models[i].eliminates};
            char name[100];
            snprintf(name, sizeof name, "%s/%s/%s", next->eliminates ? "eliminate" : "hc4",
                     strchr(next->path, '/') + 1, bw_kernel_for(isa)->name);
            bench_register(name, contract, next++);
        }
    bench_register("deque/push-and-pop", move_boxes, NULL);
    bench_register("deque/push-and-steal", move_boxes, "steals");
}
