/* An integer is searched best within bounds, and modellers often leave them to the linear
 * constraints. Only implied bounds are added: any other could lose a solution. */
#include <float.h>

#include "io/nl/reader.h"

/* The least that the entry adds to `sign` times its row. */
static double least(const bw_nl_reader *r, bw_nl_entry entry, double sign)
{
    const bw_nl_bounds bounds = r->variables[entry.variable].bounds;
    return sign * entry.factor * (sign * entry.factor > 0 ? bounds.lo : bounds.hi);
}

/* From sign * row <= limit. Returns whether an integer got a bound that it lacked. */
static bool bound_by(bw_nl_reader *r, const bw_nl_row *row, double sign, double limit)
{
    const bw_nl_entry *entries = r->entries.at + row->first_entry;
    const double constant = sign * r->terms.at[row->body].value;
    double room = limit - constant, size = fabs(limit) + fabs(constant);
    size_t open_count = 0;
    for (size_t i = 0; i < row->entry_count; i++) {
        if (entries[i].variable >= r->variable_count)
            return false;
        const double part = least(r, entries[i], sign);
        open_count += !isfinite(part);
        room -= isfinite(part) ? part : 0;
        size += isfinite(part) ? fabs(part) : 0;
    }
    /* Each rounding, here and below, errs by at most size * DBL_EPSILON / 2, or underflows. The
     * numbers that the doubles stand for, and bounds rounded outward, add as much as four more. */
    room += 2 * (row->entry_count + 4.0) * (size * DBL_EPSILON + DBL_MIN);
    bool has_changed = false;
    for (size_t i = 0; i < row->entry_count && isfinite(room); i++) {
        bw_nl_variable *v = &r->variables[entries[i].variable];
        const double part = least(r, entries[i], sign), factor = sign * entries[i].factor;
        double *bound = factor > 0 ? &v->bounds.hi : &v->bounds.lo;
        const double reach = floor((room + (isfinite(part) ? part : 0)) / fabs(factor));
        if (v->is_integer && open_count == (size_t)!isfinite(part) &&
            fabs(*bound) > BW_LARGEST_INTEGER && fabs(reach) < BW_LARGEST_INTEGER &&
            (factor > 0) == (*bound > 0)) {
            *bound = factor > 0 ? reach : -reach;
            has_changed = true;
        }
    }
    return has_changed;
}

void bw_nl_bound_integers(bw_nl_reader *r)
{
    enum { MAX_SWEEPS = 20 };
    bool has_changed = true;
    for (int sweep = 0; has_changed && sweep < MAX_SWEEPS; sweep++) {
        has_changed = false;
        for (const bw_nl_row *row = r->rows; row < r->rows + r->constraint_count; row++)
            if (row->entry_count && bw_nl_is_number(r, row->body)) {
                has_changed |= bound_by(r, row, 1, row->bounds.hi);
                has_changed |= bound_by(r, row, -1, -row->bounds.lo);
            }
    }
}
