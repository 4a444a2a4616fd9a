#include "core/relax/cuts.h"

/* In the units of the columns: an entry below this share of its row's largest is left to the
 * row's range; and a row is violated if it misses by this much. */
#define NEGLIGIBLE_ENTRY 1e-10
#define VIOLATION 1e-6

/* About the size of the column's last value, unless the box leaves it less room. */
static void choose_unit(bw_lp_column *column)
{
    const double least = bw_max(-bw_min(column->range.neg_lo, column->range.hi), 0),
                 size = bw_max(bw_min(fabs(column->value), bw_magnitude(column->range)),
                               bw_max(least, 1)),
                 unit = bw_max(bw_min(size, bw_width(column->range)), 1e-4 * least);
    column->unit = ldexp(1, ilogb(bw_min(bw_max(unit, 1e-30), 1e30)));
}

/* A row being written: the sum of its entries lies in `range`. */
typedef struct {
    bw_outer *outer;
    size_t first;
    bw_interval range;
    bool failed;
} row;

static bool is_as_good_as_fixed(bw_interval x)
{
    return bw_width(x) <= 1e-13 * bw_min(bw_magnitude(x), 1e100);
}

/* What the entry leaves out of the factor goes into the row's range. */
static void add_entry(row *r, uint32_t term, bw_interval factor)
{
    bw_outer *o = r->outer;
    bw_lp *lp = &o->lp;
    const size_t last = o->terms[term].last_entry;
    const bool is_repeat =
        last >= r->first && last < lp->entries.count && lp->entries.at[last].column == term;
    if (is_repeat) {
        factor = bw_add(factor, bw_point(lp->entries.at[last].factor));
        lp->entries.at[last].factor = 0;
    }
    const bw_interval x = bw_term_range(o, term);
    const bool is_kept =
        o->terms[term].is_needed && bw_can_be_entry(factor) && !is_as_good_as_fixed(x);
    /* Where x has no end, only one end of the factor leaves a bound that is of use to the row. */
    const bool is_upper_end = (x.hi > x.neg_lo) == (r->range.neg_lo < r->range.hi);
    const double entry = !is_kept ? 0 : is_upper_end ? factor.hi : bw_lo(factor);
    r->range = bw_sub(r->range, bw_times(bw_sub(factor, bw_point(entry)), x));
    if (!is_kept)
        return;
    o->terms[term].last_entry = lp->entries.count;
    r->failed |= !BW_PUSH(lp->entries, (bw_lp_entry){term, entry});
}

static void add_form(row *r, bw_form form, size_t left_out)
{
    r->range = bw_sub(r->range, form.constant);
    BW_EACH_SUMMAND (s, &r->outer->form, form)
        if (s->term != left_out)
            add_entry(r, s->term, s->factor);
}

/* (u - a)(v - b) has a known sign, for an end a of u and an end b of v. */
static void add_mccormick(row *r, const bw_outer_cut *cut)
{
    const uint32_t *operands = r->outer->form.terms.at[cut->index].operands;
    const bw_interval u = bw_term_range(r->outer, operands[0]),
                      v = bw_term_range(r->outer, operands[1]);
    const double a = cut->variant & 1 ? u.hi : bw_lo(u), b = cut->variant & 2 ? v.hi : bw_lo(v);
    const bool is_below = cut->variant == 0 || cut->variant == 3;
    if ((r->failed = !(fabs(a) < 1e100 && fabs(b) < 1e100)))
        return;
    r->range = bw_sub(is_below ? bw_between(0, INFINITY) : bw_between(-INFINITY, 0),
                      bw_scale(a, bw_point(b)));
    add_entry(r, cut->index, bw_point(1));
    add_entry(r, operands[0], bw_point(-b));
    add_entry(r, operands[1], bw_point(-a));
}

/* The terms of the squares of a product's operands, if the program has both. */
static bool find_squares(const bw_outer *o, size_t product, uint32_t squares[2])
{
    for (int i = 0; i < 2; i++)
        squares[i] = o->form.terms.at[o->form.terms.at[product].operands[i]].square;
    return squares[0] && squares[1] && o->terms[squares[0]].is_needed &&
           o->terms[squares[1]].is_needed;
}

/* (u - t v)^2 is not negative, whatever the ranges. These are the tangents of the cone
 * (u v)^2 <= u^2 v^2. */
static void add_squares(row *r, const bw_outer_cut *cut)
{
    uint32_t squares[2];
    if ((r->failed = !find_squares(r->outer, cut->index, squares)))
        return;
    r->range = bw_between(0, INFINITY);
    add_entry(r, squares[0], bw_point(1));
    add_entry(r, cut->index, bw_point(-2 * cut->point));
    add_entry(r, squares[1], bw_scale(cut->point, bw_point(cut->point)));
}

static bool is_two_valued(const bw_outer *o, size_t term)
{
    const bw_discrete *d = term < o->problem->stated ? o->problem->discrete_of[term] : NULL;
    const bw_interval x = bw_term_range(o, term);
    return d && !d->members && bw_width(x) == 1 && floor(x.hi) == x.hi;
}

static void add_line(row *r, const bw_outer_cut *cut)
{
    const bw_curve *curve = &r->outer->terms[cut->index].curve;
    const uint32_t operand = r->outer->form.terms.at[cut->index].operands[0];
    const bool is_tangent = cut->kind == BW_CUT_TANGENT,
               is_exact = is_two_valued(r->outer, operand) && bw_width(curve->operand) == 1;
    r->failed = is_tangent ? !bw_has_tangents(curve, cut->variant) ||
                                 !bw_is_subset(bw_point(cut->point), curve->operand)
                           : !is_exact && !bw_has_chord(curve, cut->variant);
    if (r->failed)
        return;
    const bw_minorant line = is_tangent ? bw_tangent(curve, cut->variant, cut->point)
                                        : bw_chord(curve, cut->variant, is_exact);
    r->range = bw_between(line.least, INFINITY);
    add_entry(r, cut->index, bw_point(cut->variant));
    add_entry(r, operand, bw_point(-line.slope));
}

static row begin_row(bw_outer *o, const bw_outer_cut *cut)
{
    row r = {o, o->lp.entries.count, bw_point(0), false};
    if (cut->kind == BW_CUT_COMPARISON) {
        r.range = o->problem->conditions[cut->index].target.possible;
        if (!(r.failed = !o->binds[cut->index]))
            add_form(&r, o->form.rows.at[cut->index], SIZE_MAX);
    } else if (!o->terms[cut->index].is_needed) {
        r.failed = true;
    } else if (cut->kind == BW_CUT_DEFINITION) {
        add_form(&r, o->form.terms.at[cut->index].form, SIZE_MAX);
        add_entry(&r, cut->index, bw_point(-1));
    } else if (cut->kind == BW_CUT_SQUARES) {
        add_squares(&r, cut);
    } else {
        (cut->kind == BW_CUT_MCCORMICK ? add_mccormick : add_line)(&r, cut);
    }
    return r;
}

/* Scales the row by a power of two, which is exact in this range, and drops its tiny entries. */
static void normalise(row *r)
{
    bw_lp *lp = &r->outer->lp;
    double largest = 0;
    for (size_t k = r->first; k < lp->entries.count; k++)
        largest =
            bw_max(fabs(lp->entries.at[k].factor) * lp->columns.at[lp->entries.at[k].column].unit,
                   largest);
    if ((r->failed |= !(largest > 1e-60 && largest < 1e60)))
        return;
    const double scale = ldexp(1, -ilogb(largest));
    size_t kept = r->first;
    for (size_t k = r->first; k < lp->entries.count; k++) {
        const bw_lp_entry entry = lp->entries.at[k];
        if (fabs(entry.factor) * lp->columns.at[entry.column].unit > NEGLIGIBLE_ENTRY * largest)
            lp->entries.at[kept++] = (bw_lp_entry){entry.column, entry.factor * scale};
        else
            r->range = bw_sub(
                r->range, bw_times(bw_point(entry.factor), bw_term_range(r->outer, entry.column)));
    }
    lp->entries.count = kept;
    r->range = bw_times(bw_point(scale), r->range);
    r->failed = !bw_holds_a_real(r->range) || bw_min(r->range.neg_lo, r->range.hi) > 1e15;
}

static double miss_of(const row *r)
{
    const bw_lp *lp = &r->outer->lp;
    double sum = 0;
    for (size_t k = r->first; k < lp->entries.count; k++)
        sum += lp->entries.at[k].factor * lp->columns.at[lp->entries.at[k].column].value;
    return bw_max(bw_lo(r->range) - sum, sum - r->range.hi);
}

/* Returns whether the row is now in the program. */
static bool finish_row(row *r, bool only_if_violated, uint8_t status)
{
    bw_lp *lp = &r->outer->lp;
    if (!r->failed)
        normalise(r);
    if (!r->failed && (!only_if_violated || miss_of(r) > VIOLATION) &&
        BW_PUSH(lp->rows, (bw_lp_row){r->range, lp->entries.count, status, 0}))
        return true;
    lp->entries.count = r->first;
    return false;
}

static bool write_cut(bw_outer *o, size_t index, bool only_if_violated)
{
    if (!BW_RESERVE(o->cut_of_row, 1))
        return false;
    row r = begin_row(o, &o->cuts.at[index]);
    return finish_row(&r, only_if_violated, o->cuts.at[index].status) &&
           BW_PUSH(o->cut_of_row, (uint32_t)index);
}

void bw_write_cuts(bw_outer *o)
{
    o->lp.rows.count = o->lp.entries.count = o->cut_of_row.count = 0;
    for (size_t t = 0; t < o->form.terms.count; t++)
        choose_unit(&o->lp.columns.at[t]);
    for (size_t i = 0; i < o->cuts.count; i++)
        write_cut(o, i, false);
}

void bw_write_objective_limit(bw_outer *o, double limit)
{
    row r = {o, o->lp.entries.count, bw_between(-INFINITY, limit), false};
    add_form(&r, o->form.rows.at[o->form.rows.count - 1], o->problem->stated);
    finish_row(&r, false, BW_BASIC);
}

static bool try_cut(bw_outer *o, bw_cut_kind kind, size_t index, int variant, double point)
{
    if (!BW_PUSH(o->cuts, (bw_outer_cut){kind, (uint32_t)index, variant, point, BW_BASIC, 0}))
        return false;
    const bool is_violated = write_cut(o, o->cuts.count - 1, true);
    o->cuts.count -= !is_violated;
    return is_violated;
}

static double within(double x, bw_interval range)
{
    return bw_min(bw_max(x, bw_lo(range)), range.hi);
}

double bw_exact_value(const bw_outer *o, size_t t)
{
    const bw_factorable_term *term = &o->form.terms.at[t];
    const double u = bw_outer_value(o, term->operands[0]);
    if (term->op == BW_MUL)
        return u * bw_outer_value(o, term->operands[1]);
    const bw_curve *curve = &o->terms[t].curve;
    const bw_interval f =
        bw_is_empty(curve->operand) ? bw_empty() : bw_curve_at(curve, within(u, curve->operand));
    return bw_is_empty(f) ? NAN : f.hi;
}

/* A curve may have no tangent at the end of its range, or a useless one that is nearly upright. */
static bool try_tangents(bw_outer *o, size_t t, int sign)
{
    const bw_curve *curve = &o->terms[t].curve;
    if (!bw_has_tangents(curve, sign))
        return false;
    const double u = within(bw_outer_value(o, o->form.terms.at[t].operands[0]), curve->operand),
                 inner = bw_middle(
                     bw_meet(curve->operand, bw_between(u - 1 - fabs(u), u + 1 + fabs(u)))),
                 shares[] = {0, 1e-3, 0.5};
    for (size_t i = 0; i < BW_COUNT(shares); i++)
        if (try_cut(o, BW_CUT_TANGENT, t, sign,
                    within(u + shares[i] * (inner - u), curve->operand)))
            return true;
    return false;
}

static bool try_squares(bw_outer *o, size_t t)
{
    uint32_t squares[2];
    if (o->form.terms.at[t].op != BW_MUL || !find_squares(o, t, squares))
        return false;
    const double ratio = bw_outer_value(o, t) / bw_outer_value(o, squares[1]);
    return fabs(ratio) > 1e-6 && fabs(ratio) < 1e6 && try_cut(o, BW_CUT_SQUARES, t, 0, ratio);
}

static size_t separate_term(bw_outer *o, size_t t)
{
    const double excess = bw_exact_value(o, t) - bw_outer_value(o, t);
    if (fabs(excess) <= VIOLATION * o->lp.columns.at[t].unit)
        return 0;
    if (o->form.terms.at[t].op == BW_MUL)
        return (size_t)try_cut(o, BW_CUT_MCCORMICK, t, excess > 0 ? 0 : 1, 0) +
               try_cut(o, BW_CUT_MCCORMICK, t, excess > 0 ? 3 : 2, 0);
    size_t count = 0;
    for (int sign = -1; sign <= 1; sign += 2)
        if (!(sign * excess < 0))
            count += (size_t)try_cut(o, BW_CUT_CHORD, t, sign, 0) + try_tangents(o, t, sign);
    return count;
}

size_t bw_separate_cuts(bw_outer *o)
{
    size_t count = 0;
    for (size_t c = 0; c + 1 < o->form.rows.count; c++)
        if (o->binds[c] && !o->has_cut[c])
            count += o->has_cut[c] = try_cut(o, BW_CUT_COMPARISON, c, 0, 0);
    for (size_t t = 0; t < o->form.terms.count; t++)
        if (o->terms[t].is_needed && bw_term_arity(&o->form.terms.at[t]))
            count += separate_term(o, t) + try_squares(o, t);
    return count;
}
