#include "api/solver/blocks.h"

#include <stdlib.h>

#include "api/kinds/kind.h"
#include "core/base/error.h"
#include "core/presolve/blocks.h"

enum {
    MOST_VARIABLES = 200, /* of a block that is searched alone */
    MOST_FAILURES = 3,    /* blocks whose search ran out of nodes */
    /* Nodes times variables. A square system's nodes are far more expensive than a dive's. */
    SQUARE_EFFORT = 40000,
    DIVING_EFFORT = 300000,
    MOST_SEED_BYTES = 1 << 22
};

typedef struct {
    bw_run *run;
    BW_ARRAY(char) seeds; /* boxes, one after another */
    int failures;
} seeding;

static bw_box *seed_at(const seeding *s, size_t index)
{
    return (bw_box *)(s->seeds.at + index * s->run->problem.shape.bytes);
}

/* Replaces each seed by one for each of the block's boxes; or, if those would be too many, narrows
 * it to their hull. */
static bool multiply(seeding *s, const bw_block *block, const double *rows, size_t count)
{
    const size_t before = s->seeds.count, bytes = s->run->problem.shape.bytes,
                 copies = before * count <= MOST_SEED_BYTES ? count : 1,
                 columns = 1 + 2 * block->variables.count;
    if (!BW_RESERVE(s->seeds, before * (copies - 1)))
        return false;
    s->seeds.count = before * copies;
    for (size_t k = 1; k < copies; k++)
        memcpy(s->seeds.at + k * before, s->seeds.at, before);
    for (size_t k = 0; k < copies; k++)
        for (size_t i = 0; i < block->variables.count; i++) {
            bw_interval x = bw_between(INFINITY, -INFINITY);
            for (size_t r = k; r < count; r += copies)
                x = bw_hull(
                    x, bw_between(rows[r * columns + 1 + 2 * i], rows[r * columns + 2 + 2 * i]));
            for (size_t j = 0; j < before / bytes; j++)
                seed_at(s, k * (before / bytes) + j)->x[block->variables.at[i]] = x;
        }
    return true;
}

/* Any other block is only asked for one sample. */
static bw_options options_for(const bw_run *run, const bw_model *block)
{
    enum { MOST_BOXES = 200 };
    const bw_options *own = &run->options;
    const size_t n = block->variables.count > 1 ? block->variables.count : 1;
    const bool is_square = bw_model_equation_count(block) >= n;
    return (bw_options){.strategy = {is_square ? bw_min(own->strategy.eps, 1e-8) : 0,
                                     .split = own->strategy.split,
                                     .contract = own->strategy.contract},
                        .plan = {.threads = 1,
                                 .memory_limit = own->plan.memory_limit,
                                 .max_nodes = (is_square ? SQUARE_EFFORT : DIVING_EFFORT) / n,
                                 .max_boxes = MOST_BOXES,
                                 .time_limit = bw_max(run->deadline - bw_now(), DBL_MIN),
                                 .cancel = &run->wants_stop},
                        .isa = own->isa,
                        .samples = !is_square,
                        .no_presolve = true,
                        .keeps_plain_powers = true};
}

static bool search_alone(seeding *s, const bw_block *block, const bw_model *model, bw_error *error)
{
    const bw_options options = options_for(s->run, model);
    bw_solver *alone = bw_solver_create(model, &options, bw_seed_whole, error);
    bool ok = alone && bw_solver_run(alone, error);
    const bw_summary *summary = ok ? &alone->summary : NULL;
    size_t count = 0;
    const double *rows = ok ? bw_first_rows(&alone->run.delivery, &count) : NULL;
    if (ok && summary->status == BW_INFEASIBLE)
        s->seeds.count = 0;
    else if (ok && summary->status == BW_COMPLETE && !options.samples &&
             count == summary->boxes[BW_INNER] + summary->boxes[BW_CERTIFIED] +
                          summary->boxes[BW_UNDECIDED])
        ok = multiply(s, block, rows, count) || bw_fail_memory(error);
    else if (ok)
        s->failures += !options.samples || !count;
    bw_solver_free(alone);
    return ok;
}

/* Propagation does as well on one variable with no equation. */
static bool is_worth_a_search(const bw_model *model, const bw_block *block)
{
    bool has_equation = false;
    for (size_t i = 0; i < block->comparisons.count; i++)
        has_equation |= model->comparisons.at[block->comparisons.at[i]].relation == BW_EQUAL;
    return block->is_plain && block->variables.count <= MOST_VARIABLES &&
           (block->variables.count > 1 || has_equation);
}

static bool search_blocks(seeding *s, bw_error *error)
{
    const bw_model *model = s->run->problem.model;
    bw_partition p;
    bool ok = bw_partition_init(&p, model) || bw_fail_memory(error);
    for (size_t i = 0; ok && p.blocks.count > 1 && i < p.blocks.count; i++) {
        if (!s->seeds.count || s->failures == MOST_FAILURES || bw_run_must_stop(s->run))
            break;
        if (!is_worth_a_search(model, &p.blocks.at[i]))
            continue;
        bw_model *own = bw_model_of_block(&p, model, &p.blocks.at[i]);
        ok = own ? search_alone(s, &p.blocks.at[i], own, error) : bw_fail_memory(error);
        bw_model_destroy(own);
    }
    bw_partition_free(&p);
    return ok;
}

bool bw_seed_by_blocks(bw_solver *solver, bw_error *error)
{
    bw_run *run = &solver->run;
    if (run->kind->seeds_itself)
        return true;
    /* An objective ties all the blocks together, and ranges need only the ends of each. */
    if (!bw_wants_presolve(&run->options) || bw_run_goal(run)->seeks_extremes)
        return bw_seed_whole(solver, error);
    const size_t bytes = run->problem.shape.bytes;
    seeding s = {run, .failures = 0};
    if (!BW_RESERVE(s.seeds, bytes))
        return bw_fail_memory(error);
    s.seeds.count = bytes;
    bw_initial_box(&run->problem, seed_at(&s, 0));
    bool ok = search_blocks(&s, error);
    for (size_t i = 0; ok && i < s.seeds.count / bytes; i++)
        ok = bw_search_seed(&run->search, seed_at(&s, i)) || bw_fail_memory(error);
    free(s.seeds.at);
    return ok;
}
