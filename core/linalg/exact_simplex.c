#include "core/linalg/exact_simplex.h"

#include <stdlib.h>

static int sign_of(int x) { return (x > 0) - (x < 0); }

int bw_perturbed_compare(const bw_perturbed *x, mpq_srcptr y)
{
    const int order = mpq_cmp(x->real, y);
    return order ? sign_of(order) : mpq_sgn(x->slope);
}

static int compare(const bw_perturbed *x, const bw_perturbed *y)
{
    const int order = mpq_cmp(x->real, y->real);
    return sign_of(order ? order : mpq_cmp(x->slope, y->slope));
}

bool bw_exact_simplex_init(bw_exact_simplex *s, size_t columns, size_t rows, int64_t effort)
{
    *s = (bw_exact_simplex){.entries = bw_allocate(columns * rows, sizeof(mpq_t)),
                            .order = bw_allocate(columns + rows, sizeof *s->order),
                            .unknowns = bw_allocate(columns + rows, sizeof *s->unknowns),
                            .effort_left = effort};
    if (!s->entries || !s->order || !s->unknowns)
        return false;
    s->columns = columns;
    s->rows = rows;
    for (size_t i = 0; i < columns * rows; i++)
        mpq_init(s->entries[i]);
    for (uint32_t u = 0; u < columns + rows; u++) {
        s->order[u] = u;
        s->unknowns[u] = (bw_exact_unknown){0};
        mpq_inits(s->unknowns[u].value.real, s->unknowns[u].value.slope, NULL);
    }
    return true;
}

void bw_exact_simplex_free(bw_exact_simplex *s)
{
    bw_exact_drop_bounds(s, 0);
    for (size_t i = 0; i < s->columns * s->rows; i++)
        mpq_clear(s->entries[i]);
    for (size_t u = 0; u < s->columns + s->rows; u++)
        mpq_clears(s->unknowns[u].value.real, s->unknowns[u].value.slope, NULL);
    free(s->entries);
    free(s->order);
    free(s->unknowns);
    free(s->bounds.at);
}

/* 1 if x is strictly within this bound, or there is none; 0 on it; -1 beyond it. */
static int room(const bw_exact_simplex *s, uint32_t unknown, bool is_upper, const bw_perturbed *x)
{
    const uint32_t bound = s->unknowns[unknown].bound[is_upper];
    return !bound ? 1 : compare(x, &s->bounds.at[bound - 1].value) * (is_upper ? -1 : 1);
}

bool bw_exact_add_bound(bw_exact_simplex *s, uint32_t unknown, bool is_upper, mpq_srcptr value,
                        bool is_strict)
{
    s->effort_left -= 8;
    if (!BW_RESERVE(s->bounds, 1)) {
        s->effort_left = 0;
        return true;
    }
    bw_exact_bound *bound = &s->bounds.at[s->bounds.count++];
    *bound = (bw_exact_bound){unknown, s->unknowns[unknown].bound[is_upper], .is_upper = is_upper};
    mpq_inits(bound->value.real, bound->value.slope, NULL);
    mpq_set(bound->value.real, value);
    mpq_set_si(bound->value.slope, !is_strict ? 0 : is_upper ? -1 : 1, 1);
    if (room(s, unknown, is_upper, &bound->value) > 0)
        s->unknowns[unknown].bound[is_upper] = (uint32_t)s->bounds.count;
    return room(s, unknown, !is_upper, &bound->value) >= 0;
}

void bw_exact_drop_bounds(bw_exact_simplex *s, size_t kept)
{
    while (s->bounds.count > kept) {
        bw_exact_bound *bound = &s->bounds.at[--s->bounds.count];
        s->unknowns[bound->unknown].bound[bound->is_upper] = bound->previous;
        mpq_clears(bound->value.real, bound->value.slope, NULL);
    }
}

static void add_product(bw_exact_simplex *s, mpq_ptr z, mpq_srcptr x, mpq_srcptr y, mpq_ptr scratch)
{
    s->effort_left--;
    if (!mpq_sgn(x) || !mpq_sgn(y))
        return;
    mpq_mul(scratch, x, y);
    mpq_add(z, z, scratch);
    const int64_t limbs = (int64_t)(mpz_size(mpq_numref(z)) + mpz_size(mpq_denref(z)));
    s->effort_left -= 16 + limbs * limbs;
}

/* Puts a column's unknown on one of its bounds. The rows follow. */
static void move_to_bound(bw_exact_simplex *s, size_t column, bool is_upper)
{
    bw_exact_unknown *x = &s->unknowns[s->order[column]];
    const bw_perturbed *target = &s->bounds.at[x->bound[is_upper] - 1].value;
    mpq_t scratch;
    mpq_init(scratch);
    mpq_sub(x->value.real, target->real, x->value.real); /* the step, for now */
    mpq_sub(x->value.slope, target->slope, x->value.slope);
    for (size_t row = 0; row < s->rows; row++) {
        bw_perturbed *y = &s->unknowns[s->order[s->columns + row]].value;
        add_product(s, y->real, bw_exact_row(s, row)[column], x->value.real, scratch);
        add_product(s, y->slope, bw_exact_row(s, row)[column], x->value.slope, scratch);
    }
    mpq_set(x->value.real, target->real);
    mpq_set(x->value.slope, target->slope);
    mpq_clear(scratch);
}

/* Solves the row for the column's unknown, and substitutes that in the other rows. */
static void pivot(bw_exact_simplex *s, size_t row, size_t column)
{
    mpq_t *solved = bw_exact_row(s, row), factor, scratch;
    mpq_inits(factor, scratch, NULL);
    mpq_inv(factor, solved[column]);
    mpq_neg(factor, factor);
    mpq_set_si(solved[column], -1, 1);
    for (size_t j = 0; j < s->columns; j++)
        mpq_mul(solved[j], solved[j], factor);
    for (size_t i = 0; i < s->rows; i++) {
        mpq_t *other = bw_exact_row(s, i);
        if (i == row || !mpq_sgn(other[column]))
            continue;
        mpq_swap(factor, other[column]);
        mpq_set_si(other[column], 0, 1);
        for (size_t j = 0; j < s->columns; j++)
            add_product(s, other[j], factor, solved[j], scratch);
    }
    const uint32_t unknown = s->order[column];
    s->order[column] = s->order[s->columns + row];
    s->order[s->columns + row] = unknown;
    mpq_clears(factor, scratch, NULL);
}

static int room_at(const bw_exact_simplex *s, size_t place, bool is_upper)
{
    return room(s, s->order[place], is_upper, &s->unknowns[s->order[place]].value);
}

/* Always taking the first unknown that fits is Bland's rule, which cannot cycle. */
static bool comes_first(const bw_exact_simplex *s, size_t place, size_t best)
{
    return best == SIZE_MAX || s->order[place] < s->order[best];
}

bool bw_exact_is_infeasible(bw_exact_simplex *s)
{
    for (size_t j = 0; j < s->columns; j++)
        if (room_at(s, j, false) < 0 || room_at(s, j, true) < 0)
            move_to_bound(s, j, room_at(s, j, true) < 0);
    while ((s->effort_left -= (int64_t)(s->rows + s->columns)) > 0) {
        size_t broken = SIZE_MAX, column = SIZE_MAX;
        for (size_t i = s->columns; i < s->columns + s->rows; i++)
            if (comes_first(s, i, broken) && (room_at(s, i, false) < 0 || room_at(s, i, true) < 0))
                broken = i;
        if (broken == SIZE_MAX)
            return false;
        const bool is_too_high = room_at(s, broken, true) < 0;
        for (size_t j = 0; j < s->columns; j++) {
            const int sign = mpq_sgn(bw_exact_row(s, broken - s->columns)[j]);
            if (sign && comes_first(s, j, column) && room_at(s, j, (sign < 0) == is_too_high) > 0)
                column = j;
        }
        /* Each term of the row is as favourable as its bounds allow, and that is not enough. */
        if (column == SIZE_MAX)
            return true;
        pivot(s, broken - s->columns, column);
        move_to_bound(s, column, is_too_high);
    }
    return false;
}
