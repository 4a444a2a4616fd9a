/* Proofs that small boxes hold a solution of a few equations, in more variables than equations.
 *
 * This is the step of bw_newton_step_pinned, with one box a lane. Each lane picks its own variables
 * to solve for, so masks stand where that has indices, and no zero is skipped. */
#ifndef BW_KERNEL_WITNESS_H
#define BW_KERNEL_WITNESS_H

#include "core/kernel/mean_value.h"

enum { FEW = BW_FEW_VARIABLES };

typedef struct {
    size_t rows, variables;
    span slopes[FEW][FEW], residuals[FEW];
    vec middles[FEW][FEW]; /* of the slopes, and then what elimination leaves of them */
    vec weights[FEW][FEW]; /* the preconditioner C; the step is right for any */
    mask solves[FEW][FEW]; /* by row and variable; one in each row, and each in its own column */
    span box[FEW];         /* before it was inflated */
    mask is_usable;
} small_system;

/* So that no product of two numbers overflows. */
INLINE mask is_moderate(vec size) { return v_lt(size, v_set(1e150)); }

INLINE void read_system(small_system *s, const expansion *e, int i)
{
    for (size_t r = 0; r < s->rows; r++) {
        for (size_t v = 0; v < s->variables; v++) {
            s->slopes[r][v] = s_between(0, 0);
            s->middles[r][v] = v_zero();
            s->weights[r][v] = v_set(r == v);
        }
        BW_EACH_SLOPE (entry, e->jacobian, r) {
            const span slope = s->slopes[r][entry->variable] = slope_of(e, entry, i);
            s->middles[r][entry->variable] = s_rough_middle(slope);
            s->is_usable &= is_moderate(s_magnitude(slope));
        }
        s->residuals[r] = s_sub(output_of(&e->at_centre, r, i), s_set(e->jacobian->bounds[r]));
        s->is_usable &= is_moderate(s_magnitude(s->residuals[r]));
    }
}

/* The variable that moves the row most. Those of earlier rows have a zero here. */
INLINE void choose_pivots(small_system *s, size_t r)
{
    vec best = v_zero(), choice = v_zero();
    for (size_t v = 0; v < s->variables; v++) {
        const vec size = v_abs(s->middles[r][v]) * (s_width(s->box[v]) + v_set(1e-100));
        choice = v_select(v_gt(size, best), v_set((int)v), choice);
        best = v_max(size, best);
    }
    for (size_t v = 0; v < s->variables; v++)
        s->solves[r][v] = v_eq(choice, v_set((int)v));
    s->is_usable &= v_gt(best, v_set(1e-250)) & v_lt(best, v_set(1e250));
}

INLINE vec in_pivot_column(const small_system *s, size_t r, const vec *row)
{
    vec entry = row[0];
    for (size_t v = 1; v < s->variables; v++)
        entry = v_select(s->solves[r][v], row[v], entry);
    return entry;
}

/* Gauss-Jordan elimination. */
INLINE void precondition(small_system *s)
{
    for (size_t r = 0; r < s->rows; r++) {
        choose_pivots(s, r);
        const vec pivot = in_pivot_column(s, r, s->middles[r]);
        for (size_t k = 0; k < s->rows; k++) {
            if (k == r)
                continue;
            const vec factor = -in_pivot_column(s, r, s->middles[k]) / pivot;
            for (size_t v = 0; v < s->variables; v++)
                s->middles[k][v] =
                    v_keep(~s->solves[r][v], s->middles[k][v] + factor * s->middles[r][v]);
            for (size_t j = 0; j <= r; j++)
                s->weights[k][j] += factor * s->weights[r][j];
        }
    }
}

/* Fills `row` with row r of C J, and returns that of C f(centre). */
INLINE span combine(small_system *s, size_t r, span *row)
{
    span sum = s_between(0, 0);
    for (size_t k = 0; k < s->rows; k++) {
        const vec weight = s->weights[r][k];
        s->is_usable &= is_moderate(v_abs(weight));
        sum = s_add(sum, times_point(weight, s->residuals[k]));
        for (size_t v = 0; v < s->variables; v++)
            row[v] = s_add(k ? row[v] : s_between(0, 0), times_point(weight, s->slopes[k][v]));
    }
    return sum;
}

/* One sweep of Gauss-Seidel, with the parameters at their centres. `offsets` are from the centre,
 * and become those of the image. Returns the lanes in which the whole box has no solution. */
INLINE mask step_pinned(small_system *s, const expansion *e, int i, span *offsets)
{
    mask is_empty = m_none();
    for (size_t v = 0; v < s->variables; v++) {
        mask is_solved = m_none();
        for (size_t r = 0; r < s->rows; r++)
            is_solved |= s->solves[r][v];
        offsets[v] = s_select(is_solved, offset_of(e, v, i), s_between(0, 0));
    }
    for (size_t r = 0; r < s->rows; r++) {
        span row[FEW], sum = combine(s, r, row), diagonal = s_between(0, 0);
        vec reach = v_zero(); /* of the row over the box */
        for (size_t v = 0; v < s->variables; v++) {
            reach += s_magnitude(row[v]) * s_magnitude(offset_of(e, v, i));
            diagonal = s_select(s->solves[r][v], row[v], diagonal);
        }
        is_empty |= v_gt(-v_min(sum.neg_lo, sum.hi), reach);
        for (size_t v = 0; s->rows > 1 && v < s->variables; v++)
            sum = s_add(sum, s_mul(row[v], s_select(s->solves[r][v], s_between(0, 0), offsets[v])));
        const span offset = s_select(s_has_zero(diagonal), s_set(bw_entire()),
                                     s_negate(divide_one_sign(sum, diagonal)));
        for (size_t v = 0; v < s->variables; v++)
            offsets[v] = s_select(s->solves[r][v], offset, offsets[v]);
    }
    return is_empty;
}

/* A box may be flat, and the image must land strictly inside what the slopes are over. */
INLINE void inflate_variables(const pass *p)
{
    for (size_t k = 0; k < p->tape->variables.count * (size_t)p->n; k++) {
        const vec margin = s_magnitude(p->slots[k]) * v_set(1e-14) + v_set(1e-200);
        p->slots[k] = s_add(p->slots[k], (span){margin, margin});
    }
}

/* For the boxes of span i. An image within the box is strictly inside the inflated one, so
 * Brouwer's theorem gives a solution in it. */
static bw_existence prove_span(const expansion *e, bw_lanes usable, bw_box *const *boxes,
                               bw_box *const *witnesses, int i)
{
    small_system s;
    s.rows = e->jacobian->rows;
    s.variables = e->jacobian->values.variables.count;
    s.is_usable = m_from_lanes(usable, i);
    assume_some((int)s.rows);
    assume_some((int)s.variables);
    for (size_t v = 0; v < s.variables; v++)
        s.box[v] = gather(boxes, v);
    read_system(&s, e, i);
    precondition(&s);
    span offsets[FEW];
    const mask is_empty = step_pinned(&s, e, i, offsets);
    mask is_inside = s.is_usable & ~is_empty;
    for (size_t v = 0; v < s.variables; v++) {
        const span image = s_add(slot(&e->at_centre, v)[i], offsets[v]);
        is_inside &= s_is_subset(image, s.box[v]);
        scatter(witnesses, v, image);
    }
    return (bw_existence){m_lanes(s.is_usable & is_empty, i), m_lanes(is_inside, i)};
}

#endif
