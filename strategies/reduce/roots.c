/* Reports each root of a square system once. A root on a split plane is proved from both sides, so
 * the enclosures are held back until the run ends, and merged then. So are the wide boxes that
 * the search has given up on. */
#include <stdlib.h>

#include "core/base/rounding.h"
#include "core/newton/prove.h"
#include "strategies/goal/goal.h"
#include "strategies/reduce/hulls.h"
#include "strategies/reduce/reducer.h"

/* With a variable for the objective, no box is a root. */
static bool suits(const bw_task *task)
{
    return task->problem->stated == task->problem->shape.variables &&
           !task->strategy->goal->seeks_extremes;
}

static void free_share(void *share) { free(((bw_boxes *)share)->at); }

static bool restore(const bw_task *task, void *share, bw_box *box)
{
    (void)task;
    box->stage = BW_STAGE_HELD;
    return BW_PUSH(*(bw_boxes *)share, box);
}

static bool is_unresolved(const bw_box *box) { return box->state.role == BW_ROLE_UNRESOLVED; }

/* Under logic, some boxes of a system that is not square may have a square one. */
static int hold(const bw_task *task, void *share, bw_box **boxes, int count)
{
    const bw_problem *problem = task->problem;
    if (!problem->is_square && !problem->is_mixed)
        return count;
    int left = 0;
    for (int i = 0; i < count; i++)
        if (is_unresolved(boxes[i])
                ? !bw_may_join_boxes(problem)
                : boxes[i]->stage != BW_STAGE_CERTIFIED ||
                      !(problem->is_square || boxes[i]->state.role == BW_ROLE_ROOT))
            boxes[left++] = boxes[i];
        else if (!restore(task, share, boxes[i]))
            return -1;
    return left;
}

static void save(const bw_shares *shares, bw_box_visitor *visit, void *context)
{
    for (int i = 0; i < shares->count; i++) {
        const bw_boxes *held = bw_share_at(shares, i);
        for (size_t k = 0; k < held->count; k++)
            visit(context, held->at[k]);
    }
}

static void count_box(void *counts, const bw_box *box) { ((size_t *)counts)[is_unresolved(box)]++; }

static size_t count_held(const bw_shares *shares, bool of_unresolved)
{
    size_t counts[2] = {0};
    save(shares, count_box, counts);
    return counts[of_unresolved];
}

/* The box's shadow on a skew line. Boxes that overlap have shadows that overlap, and roots with
 * equal coordinates seldom do. */
static bw_interval shadow(const bw_shape *shape, const bw_box *box)
{
    bw_interval sum = bw_point(0);
    for (size_t v = 0; v < shape->variables; v++)
        sum = bw_add(sum, bw_scale(1 / (M_E + (double)v), box->x[v]));
    return sum;
}

static int by_shadow(const void *a, const void *b, void *shape)
{
    const bw_box *x = *(const bw_box *const *)a, *y = *(const bw_box *const *)b;
    const double u = bw_lo(shadow(shape, x)), v = bw_lo(shadow(shape, y));
    return u != v ? (u > v) - (u < v)
                  : memcmp(x->x, y->x, ((const bw_shape *)shape)->variables * sizeof *x->x);
}

static bw_stage compare(bw_newton *newton, bw_propagator *p, bw_box *both, const bw_box *first,
                        const bw_box *second)
{
    const bw_shape *shape = &p->problem->shape;
    for (size_t v = 0; v < shape->variables; v++)
        if (bw_is_empty(bw_meet(first->x[v], second->x[v])))
            return BW_STAGE_CERTIFIED;
    bw_box_copy(shape, both, first);
    for (size_t v = 0; v < shape->variables; v++)
        both->x[v] = bw_hull(first->x[v], second->x[v]);
    /* Each encloses exactly one root, so if one holds the other, they are the same. */
    const size_t bytes = shape->variables * sizeof *both->x;
    const bool is_nested = !memcmp(both->x, first->x, bytes) || !memcmp(both->x, second->x, bytes);
    const bool has_system =
        newton->is_available &&
        (!bw_newton_picks(newton) ||
         (!memcmp(bw_box_live(shape, first), bw_box_live(shape, second),
                  shape->words * sizeof(bw_bits)) &&
          bw_newton_pick(newton, p, both) && newton->picked.rows == p->problem->reals));
    return is_nested || (has_system && bw_isolate_root(newton, p, both, newton->work[2]))
               ? BW_STAGE_EMPTY
               : BW_STAGE_UNDECIDED;
}

/* Sorts the enclosures, and stores each one's fate by its new place: certified; empty, for a
 * repeat; or undecided, if it overlaps another that cannot be proved to be the same root. The
 * result does not depend on their order. Needs upward rounding. */
static __attribute__((noinline)) void merge_roots(bw_newton *newton, bw_propagator *p,
                                                  const bw_box **roots, size_t count,
                                                  uint8_t *stages)
{
    bw_shape shape = p->problem->shape;
    bw_box *both = *bw_borrow_boxes(p, 1); /* until the propagator is freed */
    qsort_r(roots, count, sizeof *roots, by_shadow, &shape);
    for (size_t i = 0; i < count; i++) {
        const double end = shadow(&shape, roots[i]).hi;
        for (size_t k = i + 1;
             stages[i] == BW_STAGE_CERTIFIED && k < count && bw_lo(shadow(&shape, roots[k])) <= end;
             k++)
            if (stages[k] == BW_STAGE_CERTIFIED)
                stages[k] = (uint8_t)compare(newton, p, both, roots[i], roots[k]);
    }
}

static void list_root(void *next, const bw_box *box)
{
    if (!is_unresolved(box))
        *(*(const bw_box ***)next)++ = box;
}

static bool report_roots(const bw_shares *shares, bw_box_reporter *report, void *context)
{
    const size_t count = count_held(shares, false);
    if (!count)
        return true;
    const bw_box **roots = bw_allocate(count, sizeof *roots), **next = roots;
    uint8_t *stages = bw_allocate(count, sizeof *stages);
    bw_problem own = {0};
    bw_propagator propagator = {0};
    bw_newton newton = {0};
    /* The roots may come from an earlier leg of the run, with a strategy that had derivatives. */
    const bw_problem *given = shares->task->problem,
                     *problem = given->derivatives.places ? given : &own;
    const bool ok = roots && stages &&
                    (problem == given || (bw_problem_compile(&own, given->model, given->kernel) &&
                                          bw_problem_differentiate(&own, false))) &&
                    bw_propagator_init(&propagator, problem) &&
                    bw_newton_init(&newton, &propagator);
    if (ok) {
        save(shares, list_root, &next);
        memset(stages, BW_STAGE_CERTIFIED, count);
        const bw_rounding saved = bw_round_upward();
        merge_roots(&newton, &propagator, roots, count, stages);
        bw_round_restore(saved);
        for (size_t i = 0; i < count; i++)
            if (stages[i] != BW_STAGE_EMPTY)
                report(context, roots[i], (bw_kind)stages[i]);
    }
    bw_newton_free(&newton);
    bw_propagator_free(&propagator);
    bw_problem_free(&own);
    free(roots);
    free(stages);
    return ok;
}

typedef struct {
    char *next;
    size_t bytes;
} copier;

static void copy_unresolved(void *context, const bw_box *box)
{
    copier *c = context;
    if (is_unresolved(box))
        c->next = mempcpy(c->next, box, c->bytes);
}

/* With interval constants, the boxes that touch are most likely the family of one root. */
static bool report_unresolved(const bw_shares *shares, bw_box_reporter *report, void *context)
{
    enum { FEW = 16 };
    const bw_problem *problem = shares->task->problem;
    const size_t bytes = problem->shape.bytes;
    size_t count = count_held(shares, true);
    char *boxes = bw_allocate(count, bytes);
    if (!boxes)
        return false;
    save(shares, copy_unresolved, &(copier){boxes, bytes});
    const bool ok = bw_join_boxes(&problem->shape, boxes, count,
                                  problem->has_interval_constants ? 1 : FEW, report, context);
    free(boxes);
    return ok;
}

static bool finish(const bw_shares *shares, bw_box_reporter *report, void *context)
{
    return report_roots(shares, report, context) && report_unresolved(shares, report, context);
}

static void summarise(const bw_shares *shares, bw_box_source pending, bw_summary *summary)
{
    (void)pending;
    summary->boxes[BW_CERTIFIED] += shares->is_finished ? 0 : count_held(shares, false);
    summary->boxes[BW_UNDECIDED] += shares->is_finished ? 0 : count_held(shares, true);
}

const bw_reducer bw_roots_reducer = {
    .suits = suits,
    .share_bytes = sizeof(bw_boxes),
    .free = free_share,
    .hold = hold,
    .save = save,
    .restore = restore,
    .finish = finish,
    .summarise = summarise,
};
