#include "core/explain/coarse.h"

static bool post_if_worth_it(bw_deducer *d, size_t end, double value, const uint64_t *reason)
{
    const bw_box *box = d->reasons.box;
    return !(bw_ends(box)[end] - value > d->least_gain * bw_capped_width(box->x[end / 2])) ||
           bw_post(d, end, value, reason);
}

/* The reason is in d->conflict. */
static bool adopt(bw_deducer *d, const bw_box *narrowed)
{
    bool ok = narrowed != NULL;
    bw_copy_reason(&d->reasons.layout, d->reason, d->conflict);
    for (size_t end = 0; ok && end < 2 * d->problem->shape.variables; end++)
        ok = post_if_worth_it(d, end, bw_ends(narrowed)[end], d->reason);
    return ok;
}

bool bw_adopt_unexplained(bw_deducer *d, const bw_box *narrowed)
{
    const bw_reason_store *store = &d->reasons;
    bw_clear_reason(&store->layout, d->conflict);
    for (size_t part = 0; part < d->problem->model->parts.count; part++)
        bw_set_bit(d->conflict, bw_part_bit(&store->layout, part));
    for (size_t slot = 0; slot < store->slots; slot++)
        if (slot < 2 * d->problem->shape.variables)
            bw_add_reason(store, slot, bw_ends(store->box)[slot], d->conflict);
        else if (store->tops[slot])
            bw_unite(d->conflict, bw_event_at(store, store->tops[slot])->reason,
                     store->layout.words);
    return adopt(d, narrowed);
}

bool bw_explained_newton(bw_deducer *d, bw_newton *newton, bw_propagator *p, bw_box *spare)
{
    bw_box_copy(&d->problem->shape, spare, d->reasons.box);
    const bool is_left = bw_newton_contract(newton, p, &spare, 1);
    const bw_jacobian *equations = &d->problem->derivatives.equations;
    bw_clear_reason(&d->reasons.layout, d->conflict);
    for (size_t row = 0; row < equations->rows; row++)
        bw_blame_comparison(d, equations->comparisons[row], d->conflict);
    return adopt(d, is_left ? spare : NULL);
}

/* The proof may also use the range of the variable that it is about. */
static void blame_rows(bw_deducer *d, const bw_relaxation *r, size_t v)
{
    bw_clear_reason(&d->reasons.layout, d->conflict);
    for (size_t i = 0; i < r->lp.rows; i++)
        if (r->lp.multipliers[i] != 0)
            bw_blame_comparison(d, r->origins[i].comparison, d->conflict);
    for (size_t end = 2 * v; end < 2 * v + 2; end++)
        bw_add_reason(&d->reasons, end, bw_ends(d->reasons.box)[end], d->conflict);
}

bool bw_explained_lp(bw_deducer *d, bw_relaxation *r, bw_propagator *p, bw_box *spare)
{
    const size_t variables = d->problem->shape.variables;
    bw_box_copy(&d->problem->shape, spare, d->reasons.box);
    if (!bw_build_relaxation(r, p, spare)) {
        bw_blame_comparison(d, r->last_comparison,
                            bw_clear_reason(&d->reasons.layout, d->conflict));
        return false;
    }
    for (size_t k = 0, misses = 0; bw_relaxation_goes_on(r, variables, k, misses); k++) {
        const size_t v = bw_relaxed_variable(variables, k);
        if (!bw_has_column(r, v))
            continue;
        misses++;
        for (int is_upper = 0; is_upper < 2; is_upper++) {
            const bool is_left = bw_simplex_narrow(&r->lp, v, is_upper);
            const bw_interval range = bw_relaxed_range(r, v);
            const double share = bw_width(r->lp.ranges[v]) / 2;
            /* No later bound may depend on this one, whose rows it would not name. */
            r->lp.ranges[v] = bw_between(-1, 1);
            if (is_left && share > 0.97)
                continue;
            blame_rows(d, r, v);
            bw_copy_reason(&d->reasons.layout, d->reason, d->conflict);
            if (!is_left ||
                !bw_post(d, bw_end_of(v, is_upper), is_upper ? range.hi : range.neg_lo, d->reason))
                return false;
            misses = 0;
        }
    }
    return true;
}
