#include "strategies/reduce/hulls.h"

#include <stdlib.h>

/* Only such an operator can make an expression exactly constant over a box. */
static bool may_be_flat(const bw_instruction *instruction)
{
    const bw_op op = instruction->op;
    return bw_ops[op].jumps || op == BW_ABS || op == BW_MIN || op == BW_MAX || op == BW_ONE ||
           op == BW_CHI || (op == BW_CONSTANT && bw_has_zero(instruction->constant));
}

bool bw_may_join_boxes(const bw_problem *problem)
{
    for (size_t c = 0; problem->is_square && c < problem->shape.comparisons; c++) {
        const bw_condition *condition = &problem->conditions[c];
        bool is_never_settled =
            condition->is_equation && !problem->is_mixed && condition->tape.variables.count;
        for (size_t i = 0; i < condition->tape.code.count; i++)
            is_never_settled &= !may_be_flat(&condition->tape.code.at[i]);
        if (is_never_settled)
            return true;
    }
    return false;
}

/* Maps the line onto [-1, 1], so that unbounded boxes have a size too. */
static double squeezed(double x) { return fabs(x) < 1e100 ? x / (4 + fabs(x)) : copysign(1, x); }

/* The ends of the box's shadow on a skew line. Boxes that touch have shadows that do. */
static double end_of_shadow(const bw_shape *shape, const bw_box *box, bool is_upper)
{
    double sum = 0;
    for (size_t v = 0; v < shape->variables; v++)
        sum += squeezed(is_upper ? box->x[v].hi : bw_lo(box->x[v])) / (M_E + (double)v);
    return sum;
}

/* A box that is not yet joined to another, and where its shadow starts. */
typedef struct {
    bw_box *box;
    double start;
} shadow;

static int by_start(const void *a, const void *b, void *shape)
{
    const shadow *x = a, *y = b;
    return x->start != y->start
               ? (x->start > y->start) - (x->start < y->start)
               : memcmp(x->box->x, y->box->x, ((bw_shape *)shape)->variables * sizeof *x->box->x);
}

/* Infinite unless the boxes touch. */
static double size_of_hull(const bw_shape *shape, const bw_box *a, const bw_box *b)
{
    for (size_t v = 0; v < shape->variables; v++)
        if (bw_is_empty(bw_meet(a->x[v], b->x[v])))
            return INFINITY;
    double size = 0;
    for (size_t v = 0; v < shape->variables; v++) {
        const bw_interval hull = bw_hull(a->x[v], b->x[v]);
        size += squeezed(hull.neg_lo) + squeezed(hull.hi);
    }
    return size / (double)shape->variables;
}

/* One pass over sorted shadows. It empties the boxes that it joins to others, and returns how many.
 */
static size_t join_within(const bw_shape *shape, const shadow *shadows, size_t count, double size,
                          size_t most)
{
    enum { MOST_NEIGHBOURS = 500 };
    size_t joined = 0;
    for (size_t i = 0; i < count; i++) {
        bw_box *box = shadows[i].box;
        if (box->stage == BW_STAGE_EMPTY || size_of_hull(shape, box, box) > size)
            continue;
        double end = end_of_shadow(shape, box, true) + 1e-12;
        for (size_t k = i + 1;
             k < count && k - i < MOST_NEIGHBOURS && joined < most && shadows[k].start <= end;
             k++) {
            bw_box *other = shadows[k].box;
            if (other->stage == BW_STAGE_EMPTY || size_of_hull(shape, box, other) > size)
                continue;
            for (size_t v = 0; v < shape->variables; v++)
                box->x[v] = bw_hull(box->x[v], other->x[v]);
            end = end_of_shadow(shape, box, true) + 1e-12;
            other->stage = BW_STAGE_EMPTY;
            joined++;
        }
    }
    return joined;
}

/* No hull is larger than 2, so the last rounds join all that touch. */
bool bw_join_boxes(const bw_shape *shape, char *boxes, size_t count, size_t wanted,
                   bw_box_reporter *report, void *context)
{
    enum { FIRST_EXPONENT = -16, LAST_EXPONENT = 6 };
    shadow *shadows = bw_allocate(count, sizeof *shadows);
    if (!shadows)
        return false;
    for (size_t i = 0; i < count; i++)
        shadows[i].box = (bw_box *)(boxes + i * shape->bytes);
    bool has_changed = true;
    for (int exponent = FIRST_EXPONENT;; exponent++) {
        size_t kept = 0;
        for (size_t i = 0; has_changed && i < count; i++)
            if (shadows[i].box->stage != BW_STAGE_EMPTY)
                shadows[kept++] =
                    (shadow){shadows[i].box, end_of_shadow(shape, shadows[i].box, false)};
        if (has_changed)
            qsort_r(shadows, count = kept, sizeof *shadows, by_start, (void *)shape);
        if (count <= wanted || exponent > LAST_EXPONENT)
            break;
        has_changed = join_within(shape, shadows, count, ldexp(1, exponent), count - wanted) > 0;
    }
    for (size_t i = 0; i < count; i++)
        report(context, shadows[i].box, BW_UNDECIDED);
    free(shadows);
    return true;
}
