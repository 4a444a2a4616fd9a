#include "core/relax/outer.h"

#include <stdlib.h>

#include "core/relax/cuts.h"

/* The comparisons and the definitions. The first rounds of separation find the envelopes. */
static bool list_first_cuts(bw_outer *o)
{
    bool ok = true;
    for (uint32_t c = 0; ok && c + 1 < o->form.rows.count; c++)
        ok = o->has_cut[c] =
            BW_PUSH(o->cuts, (bw_outer_cut){BW_CUT_COMPARISON, c, .status = BW_BASIC});
    for (uint32_t t = 0; ok && t < o->form.terms.count; t++)
        ok = BW_PUSH(o->lp.columns, (bw_lp_column){.status = BW_AT_LOWER_BOUND}) &&
             (o->form.terms.at[t].op != BW_ADD ||
              BW_PUSH(o->cuts, (bw_outer_cut){BW_CUT_DEFINITION, t, .status = BW_BASIC}));
    return ok;
}

bool bw_outer_init(bw_outer *o, const bw_problem *problem)
{
    *o = (bw_outer){.problem = problem};
    return bw_lp_init(&o->lp) && bw_factorable_init(&o->form, problem->model) &&
           bw_scalar_init(&o->scalar, problem->kernel) &&
           bw_scratch_init(&o->scratch, o->form.opaque.slot_count) &&
           (o->opaque = bw_allocate(o->form.opaque.outputs.count, sizeof *o->opaque)) &&
           (o->terms = bw_allocate(o->form.terms.count, sizeof *o->terms)) &&
           (o->partial_sums = bw_allocate(o->form.summands.count + 1, sizeof *o->partial_sums)) &&
           (o->binds = bw_allocate(o->form.rows.count, sizeof *o->binds)) &&
           (o->has_cut = bw_allocate(o->form.rows.count, sizeof *o->has_cut)) && list_first_cuts(o);
}

void bw_outer_free(bw_outer *o)
{
    bw_lp_free(&o->lp);
    bw_factorable_free(&o->form);
    bw_scalar_free(&o->scalar);
    bw_scratch_free(&o->scratch);
    free(o->opaque);
    free(o->partial_sums);
    free(o->terms);
    free(o->binds);
    free(o->has_cut);
    free(o->saved.at);
    free(o->cuts.at);
    free(o->cut_of_row.at);
}

/* A slack row is cheap to find again, and costs time in every pivot until then. */
static void drop_old_cuts(bw_outer *o)
{
    enum { OLDEST = 6 };
    size_t kept = 0;
    for (size_t i = 0; i < o->cuts.count; i++) {
        bw_outer_cut cut = o->cuts.at[i];
        const bool is_lasting =
            cut.kind == BW_CUT_DEFINITION ||
            (cut.kind == BW_CUT_COMPARISON && o->problem->conditions[cut.index].is_equation);
        if (is_lasting || cut.age++ < (cut.kind >= BW_CUT_TANGENT ? OLDEST : 5 * OLDEST))
            o->cuts.at[kept++] = cut;
        else if (cut.kind == BW_CUT_COMPARISON)
            o->has_cut[cut.index] = false;
    }
    o->cuts.count = kept;
}

static void keep_basis(bw_outer *o)
{
    for (size_t i = 0; i < o->cut_of_row.count; i++) {
        bw_outer_cut *cut = &o->cuts.at[o->cut_of_row.at[i]];
        cut->status = o->lp.rows.at[i].status;
        cut->age = cut->status == BW_BASIC ? cut->age : 0;
    }
}

/* What the objective has besides the columns' costs. */
static bw_interval offset_of(const bw_outer *o)
{
    const bw_form objective = o->form.rows.at[o->form.rows.count - 1];
    bw_interval offset = objective.constant;
    BW_EACH_SUMMAND (s, &o->form, objective)
        if (!(o->terms[s->term].is_needed && bw_can_be_entry(s->factor)) &&
            s->term != o->problem->stated)
            offset = bw_add(offset, bw_times(s->factor, o->terms[s->term].curve.range));
    return offset;
}

/* A single program cannot be interrupted, so a large one gets only so many pivots at a time. */
static bw_lp_outcome solve(bw_outer *o, bw_propagator *p, double cutoff)
{
    enum { MOST_CALLS = 40 };
    const size_t size = o->lp.rows.count + o->lp.columns.count;
    const int pivots = (int)bw_max(
        bw_min(2e7 / ((double)size + (double)o->lp.entries.count / 8), 100 + 2 * (double)size), 50);
    bw_lp_outcome outcome = BW_LP_FAILED;
    for (int calls = 0; calls < MOST_CALLS && !bw_is_interrupted(p, 1 << 12); calls++)
        if ((outcome = bw_lp_solve(&o->lp, cutoff, pivots)) != BW_LP_OUT_OF_PIVOTS ||
            (size_t)calls * (size_t)pivots > 4 * size)
            break;
    return outcome;
}

double bw_outer_fractionality(const bw_outer *o, const bw_discrete *d)
{
    const double x = bw_outer_value(o, d->variable);
    if (!d->members)
        return fabs(x - floor(x + 0.5));
    for (int64_t i = 0; i + 1 < d->count; i++)
        if (x < d->members[i + 1].hi) {
            const double share = (x - d->members[i].hi) / (d->members[i + 1].hi - d->members[i].hi);
            return bw_max(bw_min(share, 1 - share), 0);
        }
    return 0;
}

bool bw_outer_is_integral(const bw_outer *o)
{
    for (size_t i = 0; i < o->problem->discretes.count; i++)
        if (bw_outer_fractionality(o, &o->problem->discretes.at[i]) > BW_FRACTIONAL)
            return false;
    return true;
}

/* Takes in what the last multipliers prove. Returns false if that is that the box has no solution.
 */
static bool adopt_bound(bw_outer *o, bw_box *box, double *bound)
{
    bw_interval *y = &box->x[o->problem->stated];
    const double least = bw_lp_bound(&o->lp);
    *bound = -(offset_of(o).neg_lo - least);
    y->neg_lo = bw_min(-*bound, y->neg_lo);
    if (bw_is_empty(*y))
        return false;
    const double slack = y->hi - *bound;
    for (size_t v = 0; slack < INFINITY && v < o->problem->stated; v++)
        box->x[v] = bw_meet(box->x[v], bw_lp_range_within(&o->lp, v, slack));
    return true;
}

bool bw_outer_bound(bw_outer *o, bw_propagator *p, bw_box *box, bw_cutting_effort effort)
{
    const bw_interval *y = &box->x[o->problem->stated];
    drop_old_cuts(o);
    bw_load_box(o, p, box);
    bw_write_cuts(o);
    o->has_point = false;
    double cutoff = y->hi + offset_of(o).neg_lo + 1e-6 * fabs(y->hi), bound = -INFINITY,
           before = -INFINITY;
    for (int round = 0, idle = 0;; round++) {
        const bw_lp_outcome outcome = solve(o, p, cutoff);
        o->has_point = outcome == BW_LP_OPTIMAL;
        if (outcome == BW_LP_FAILED)
            return true;
        keep_basis(o);
        if (outcome == BW_LP_INFEASIBLE)
            return !bw_lp_is_refuted(&o->lp);
        if (!adopt_bound(o, box, &bound))
            return false;
        if (outcome == BW_LP_AT_CUTOFF && cutoff < INFINITY) {
            cutoff = INFINITY;
            continue;
        }
        const double value = o->lp.objective + bw_middle(offset_of(o)),
                     left = effort.enough < INFINITY ? effort.enough - value : 0.1 * fabs(value);
        idle = value - before < 0.07 * left ? idle + 1 : 0;
        before = value;
        if (!o->has_point || bw_lo(*y) >= effort.enough)
            return true;
        const bool is_whole = bw_outer_is_integral(o);
        if (round >= (is_whole ? effort.rounds_if_integral : effort.rounds) ||
            idle > effort.patience || !bw_separate_cuts(o))
            return true;
        if (round % 4 == 3) { /* with the units of the point that it has come to */
            drop_old_cuts(o);
            bw_write_cuts(o);
        }
    }
}

/* Each operand gets a share of its user's blame, by how much it can move it. */
static void pass_blame_down(bw_outer *o, size_t t)
{
    const bw_factorable_term *term = &o->form.terms.at[t];
    const double blame = o->terms[t].blame;
    for (int i = 0; i < bw_term_arity(term); i++)
        o->terms[term->operands[i]].blame += blame;
    if (term->op != BW_ADD)
        return;
    double sum = DBL_MIN;
    for (int pass = 0; pass < 2; pass++)
        BW_EACH_SUMMAND (s, &o->form, term->form) {
            const double reach =
                bw_magnitude(s->factor) * bw_min(bw_width(o->terms[s->term].curve.range), 1e100);
            if (pass == 0)
                sum += reach;
            else
                o->terms[s->term].blame += blame * (reach / sum);
        }
}

/* A term loses the distance of its column from its true value, times the price of that column: the
 * multipliers of its envelopes, and its reduced cost. */
void bw_outer_blame(bw_outer *o)
{
    const bw_lp *lp = &o->lp;
    for (size_t t = 0; t < o->form.terms.count; t++)
        o->terms[t].blame = bw_min(bw_magnitude(lp->columns.at[t].reduced_cost), 1e100);
    for (size_t i = 0; i < o->cut_of_row.count; i++) {
        const bw_outer_cut *cut = &o->cuts.at[o->cut_of_row.at[i]];
        if (cut->kind >= BW_CUT_MCCORMICK && lp->rows.at[i].multiplier != 0)
            BW_EACH_LP_ENTRY (entry, lp, i)
                if (entry->column == cut->index)
                    o->terms[cut->index].blame += fabs(lp->rows.at[i].multiplier * entry->factor);
    }
    for (size_t t = 0; t < o->form.terms.count; t++) {
        const bool is_nonlinear = o->terms[t].is_needed && bw_term_arity(&o->form.terms.at[t]);
        const double unit = lp->columns.at[t].unit,
                     miss = is_nonlinear ? fabs(bw_exact_value(o, t) - bw_outer_value(o, t)) : 0,
                     least_price = 1e-6 * (1 + fabs(lp->objective)) / unit;
        o->terms[t].blame = miss <= 1e-6 * unit
                                ? 0
                                : (o->terms[t].blame + least_price) * (miss < 1e50 ? miss : unit);
    }
    for (size_t t = o->form.terms.count; t-- > 0;)
        pass_blame_down(o, t);
}

/* Puts the basis and the point of the program aside, or back. */
static bool exchange_solution(bw_outer *o, bool puts_back)
{
    bw_lp *lp = &o->lp;
    const size_t columns = lp->columns.count * sizeof *lp->columns.at,
                 rows = lp->rows.count * sizeof *lp->rows.at;
    if (!puts_back) {
        o->saved.count = 0;
        return bw_bytes_add(&o->saved, lp->columns.at, columns) &&
               (!rows || bw_bytes_add(&o->saved, lp->rows.at, rows));
    }
    memcpy(lp->columns.at, o->saved.at, columns);
    if (rows)
        memcpy(lp->rows.at, o->saved.at + columns, rows);
    return true;
}

double bw_outer_probe(bw_outer *o, size_t v, bw_interval range, double cutoff)
{
    enum { MOST_PIVOTS = 60 };
    bw_lp *lp = &o->lp;
    if (!exchange_solution(o, false))
        return 0;
    const double before = lp->objective, limit = cutoff + offset_of(o).neg_lo;
    lp->columns.at[v].range = range;
    const bw_lp_outcome outcome = bw_lp_solve(lp, limit, MOST_PIVOTS);
    const double gain = outcome == BW_LP_FAILED ? 0
                        : outcome == BW_LP_INFEASIBLE || outcome == BW_LP_AT_CUTOFF
                            ? INFINITY
                            : lp->objective - before;
    exchange_solution(o, true);
    lp->objective = before;
    return bw_max(gain, 0);
}

/* An end that some point of the program has lain on cannot be moved (Gleixner and others, 2017). */
static void note_attained_ends(const bw_outer *o, bool (*is_attained)[2])
{
    for (size_t v = 0; v < o->problem->stated; v++) {
        const bw_lp_column *column = &o->lp.columns.at[v];
        const double near = 1e-3 * bw_min(bw_width(column->range), column->unit * 1e3);
        is_attained[v][0] |= column->value <= bw_lo(column->range) + near;
        is_attained[v][1] |= column->value >= column->range.hi - near;
    }
}

bool bw_outer_narrow(bw_outer *o, bw_propagator *p, bw_box *box, const bool *is_wanted,
                     uint64_t most_work)
{
    bw_lp *lp = &o->lp;
    const size_t n = o->problem->stated;
    const double before = lp->objective;
    const uint64_t deadline = lp->work + most_work;
    bool(*is_attained)[2] = bw_allocate(n, sizeof *is_attained), is_left = true;
    if (!is_attained || !exchange_solution(o, false)) {
        free(is_attained);
        return true;
    }
    const size_t rows = lp->rows.count, entries = lp->entries.count;
    note_attained_ends(o, is_attained);
    bw_write_objective_limit(o, box->x[n].hi);
    for (size_t j = 0; j < lp->columns.count; j++)
        lp->columns.at[j].cost = bw_point(0);
    for (size_t k = 0; is_left && k < 2 * n && lp->work < deadline; k++) {
        const size_t v = k % n, is_upper = k / n;
        if (!is_wanted[v] || is_attained[v][is_upper])
            continue;
        lp->columns.at[v].cost = bw_point(is_upper ? -1 : 1);
        const bw_lp_outcome outcome = solve(o, p, INFINITY);
        if (outcome == BW_LP_OPTIMAL) {
            double *end = is_upper ? &box->x[v].hi : &box->x[v].neg_lo;
            *end = bw_min(-bw_lp_bound(lp), *end);
            note_attained_ends(o, is_attained);
        }
        is_left = !bw_is_empty(box->x[v]) && !(outcome == BW_LP_INFEASIBLE && bw_lp_is_refuted(lp));
        lp->columns.at[v].cost = bw_point(0);
    }
    lp->rows.count = rows;
    lp->entries.count = entries;
    exchange_solution(o, true);
    lp->objective = before;
    free(is_attained);
    return is_left;
}
