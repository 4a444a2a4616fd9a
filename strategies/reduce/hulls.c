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

static int by_shadow(const void *a, const void *b, void *shape)
{
    const bw_box *x = a, *y = b;
    if (x->stage != y->stage) /* the empty ones last */
        return x->stage - y->stage;
    const double u = end_of_shadow(shape, x, false), v = end_of_shadow(shape, y, false);
    return u != v ? (u > v) - (u < v)
                  : memcmp(x->x, y->x, ((const bw_shape *)shape)->variables * sizeof *x->x);
}

/* Infinite unless the boxes touch. */
static double size_of_hull(const bw_shape *shape, const bw_box *a, const bw_box *b)
{
    double size = 0;
    for (size_t v = 0; v < shape->variables; v++) {
        if (bw_is_empty(bw_meet(a->x[v], b->x[v])))
            return INFINITY;
        const bw_interval hull = bw_hull(a->x[v], b->x[v]);
        size += squeezed(hull.neg_lo) + squeezed(hull.hi);
    }
    return size / (double)shape->variables;
}

/* One pass over sorted boxes, which empties those that it joins to others. Returns how many. */
static size_t join_within(const bw_shape *shape, char *boxes, size_t count, double size,
                          size_t most)
{
    enum { MOST_NEIGHBOURS = 500 };
    size_t joined = 0;
    for (size_t i = 0; i < count; i++) {
        bw_box *box = (bw_box *)(boxes + i * shape->bytes);
        for (size_t k = i + 1;
             k < count && k - i < MOST_NEIGHBOURS && joined < most && box->stage != BW_STAGE_EMPTY;
             k++) {
            bw_box *other = (bw_box *)(boxes + k * shape->bytes);
            if (end_of_shadow(shape, other, false) > end_of_shadow(shape, box, true) + 1e-12)
                break;
            if (other->stage == BW_STAGE_EMPTY || size_of_hull(shape, box, other) > size)
                continue;
            for (size_t v = 0; v < shape->variables; v++)
                box->x[v] = bw_hull(box->x[v], other->x[v]);
            other->stage = BW_STAGE_EMPTY;
            joined++;
        }
    }
    return joined;
}

/* No hull is larger than 2, so the last rounds join all that touch. */
size_t bw_join_boxes(const bw_shape *shape, char *boxes, size_t count, size_t wanted)
{
    enum { FIRST_EXPONENT = -16, LAST_EXPONENT = 6 };
    for (size_t exponent = 0, joined = 0;; exponent++) {
        qsort_r(boxes, count, shape->bytes, by_shadow, (void *)shape);
        count -= joined;
        if (count <= wanted || exponent > LAST_EXPONENT - FIRST_EXPONENT)
            return count;
        joined = join_within(shape, boxes, count, ldexp(1, FIRST_EXPONENT + (int)exponent),
                             count - wanted);
    }
}
