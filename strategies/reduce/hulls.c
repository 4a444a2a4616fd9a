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

static int by_bytes(const void *a, const void *b, void *shape)
{
    return memcmp(((const bw_box *)a)->x, ((const bw_box *)b)->x,
                  ((const bw_shape *)shape)->variables * sizeof(bw_interval));
}

/* Maps the line onto [-1, 1], so that unbounded boxes have a size too. */
static double squeezed(double x) { return fabs(x) < 1e100 ? x / (4 + fabs(x)) : copysign(1, x); }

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

size_t bw_join_boxes(const bw_shape *shape, char *boxes, size_t count, size_t wanted)
{
    enum { MOST_BOXES = 4000, LEAST_EXPONENT = -16, LAST_ROUNDS = 4 };
    const size_t bytes = shape->bytes;
    qsort_r(boxes, count, bytes, by_bytes, (void *)shape);
    for (int exponent = LEAST_EXPONENT; count <= MOST_BOXES && exponent <= LAST_ROUNDS; exponent++)
        for (size_t i = 0; i < count; i++)
            for (size_t k = i + 1; k < count && count > wanted; k++) {
                bw_box *box = (bw_box *)(boxes + i * bytes), *other = (bw_box *)(boxes + k * bytes);
                if (size_of_hull(shape, box, other) > ldexp(1, exponent))
                    continue;
                for (size_t v = 0; v < shape->variables; v++)
                    box->x[v] = bw_hull(box->x[v], other->x[v]);
                memmove(other, boxes + --count * bytes, bytes);
                k = i;
            }
    return count;
}
