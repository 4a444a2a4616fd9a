#include "core/measure/mass.h"

#include <stdlib.h>

#include "core/base/random.h"
#include "core/base/rounding.h"

bool bw_has_laws(const bw_model *model)
{
    for (size_t v = 0; v < model->variables.count; v++)
        if (model->variables.at[v].has_law)
            return true;
    return false;
}

/* Its length, or the number of its values. */
static bw_interval size_of(const bw_problem *problem, const bw_box *box, size_t v)
{
    const bw_discrete *d = problem->discrete_of[v];
    const bw_interval x = box->x[v];
    const bw_interval length =
        bw_meet((bw_interval){-x.hi - x.neg_lo, bw_width(x)}, bw_between(0, INFINITY));
    if (!d)
        return (bw_interval){bw_max(length.neg_lo, -DBL_MAX), length.hi};
    if (d->members || bw_width(x) < 1e15)
        return d->members || !bw_reaches_tail(x)
                   ? bw_point((double)bw_values_left(&problem->shape, d, box))
                   : bw_add(length, bw_point(1));
    return bw_add((bw_interval){bw_max(length.neg_lo, -DBL_MAX), length.hi}, bw_point(1));
}

static __attribute__((noinline)) void find_unit(bw_measure *s, const bw_box *whole)
{
    for (size_t v = 0; s->has_laws && v < s->problem->stated; v++)
        if (!s->problem->model->variables.at[v].has_law)
            s->unit = bw_scalar_binary(&s->scalar, BW_DIV, s->unit, size_of(s->problem, whole, v));
}

bool bw_measure_init(bw_measure *s, const bw_problem *problem)
{
    *s = (bw_measure){problem, bw_has_laws(problem->model), .unit = bw_point(1)};
    bw_box **whole = bw_boxes_create(&problem->shape, 1);
    const bool ok = bw_scalar_init(&s->scalar, problem->kernel) && whole;
    if (ok) {
        bw_initial_box(problem, *whole);
        const bw_rounding callers = bw_round_upward();
        find_unit(s, *whole);
        bw_round_restore(callers);
    }
    free(whole);
    return ok;
}

void bw_measure_free(bw_measure *s) { bw_scalar_free(&s->scalar); }

double bw_clip_tails(const bw_measure *s, bw_box *box)
{
    const double deviations = 36, both_tails = 1e-283;
    double mass = 0;
    for (size_t v = 0; s->has_laws && v < s->problem->stated; v++) {
        const bw_variable *variable = &s->problem->model->variables.at[v];
        const double reach = deviations * variable->deviation.hi;
        const bw_interval near = bw_add(variable->mean, (bw_interval){reach, reach});
        if (variable->has_law && !bw_is_subset(box->x[v], near)) {
            box->x[v] = bw_meet(box->x[v], near);
            mass += both_tails;
        }
    }
    return mass;
}

/* (x - mean) / (deviation sqrt 2), the operand of erfc. */
static bw_interval standardise(const bw_variable *variable, bw_interval x)
{
    const bw_interval root_of_2 = bw_between(1.414213562373095, 1.4142135623730954);
    return bw_divide(bw_sub(x, variable->mean), bw_times(variable->deviation, root_of_2));
}

/* A difference of erfc on the side where that is small, so that a tail keeps its digits. */
static bw_interval probability_of(bw_measure *s, const bw_variable *variable, bw_interval x)
{
    bw_interval first = standardise(variable, bw_point(bw_lo(x))),
                last = standardise(variable, bw_point(x.hi));
    if (first.neg_lo > last.hi) {
        const bw_interval mirrored = bw_negate(first);
        first = bw_negate(last);
        last = mirrored;
    }
    const bw_interval twice = bw_sub(bw_scalar_unary(&s->scalar, BW_ERFC, first),
                                     bw_scalar_unary(&s->scalar, BW_ERFC, last));
    return bw_meet(bw_times(bw_point(0.5), twice), bw_between(0, 1));
}

bw_interval bw_mass_of(bw_measure *s, const bw_box *box)
{
    bw_interval mass = s->unit;
    for (size_t v = 0; v < s->problem->stated; v++) {
        const bw_variable *variable = &s->problem->model->variables.at[v];
        const bw_interval size = variable->has_law ? probability_of(s, variable, box->x[v])
                                                   : size_of(s->problem, box, v);
        mass = (bw_interval){bw_times_ends(mass.neg_lo, -size.neg_lo),
                             bw_times_ends(mass.hi, size.hi)};
    }
    return mass;
}

/* If the density varies by a factor of at most k, a share s of the volume has at most
 * k s / (k s + 1 - s) of the mass, which is 1 / (1 + (1 - s) / (k s)). */
static double most_of_mass(double share, double k)
{
    return share <= 0 || share >= 1 ? share : 1 / -(-1 + (share - 1) / (k * share));
}

bw_interval bw_share_of_mass(bw_measure *s, const bw_box *box, bw_interval share, double *scores)
{
    double exponent = 0, largest = 0;
    for (size_t v = 0; s->has_laws && v < s->problem->stated; v++)
        largest = bw_max(scores[v], largest);
    for (size_t v = 0; s->has_laws && v < s->problem->stated; v++) {
        const bw_variable *variable = &s->problem->model->variables.at[v];
        if (!variable->has_law || scores[v] == 0)
            continue;
        const double own = bw_width(bw_square(standardise(variable, box->x[v])));
        exponent += own;
        scores[v] += own * (0.25 + largest);
    }
    if (exponent == 0)
        return share;
    const double k = bw_scalar_unary(&s->scalar, BW_EXP, bw_point(exponent)).hi;
    return (bw_interval){most_of_mass(bw_min(1 + share.neg_lo, 1), k) - 1,
                         most_of_mass(share.hi, k)};
}

/* From the standard normal law on [a, b], where b >= |a|, by rejection (Robert, 1995). */
static double draw_normal(double a, double b, uint64_t *random)
{
    const double near = bw_max(a, 0), rate = 0.5 * (near + sqrt(near * near + 4));
    const bool is_flat = b * b - near * near < 3;
    for (;;) {
        const double u = bw_random_share(random), v = bw_random_share(random),
                     size = is_flat ? a + u * (b - a) : near - log(1 - u) / rate,
                     z = !is_flat && a < 0 && bw_random_bits(random) & 1 ? -size : size,
                     loss = is_flat ? z * z - near * near : (size - rate) * (size - rate);
        if (v < exp(-0.5 * loss) && (is_flat || (a <= z && z <= b)))
            return z;
    }
}

void bw_draw_point(const bw_measure *s, bw_box *box, uint64_t *random)
{
    for (size_t v = 0; v < s->problem->stated; v++) {
        const bw_variable *variable = &s->problem->model->variables.at[v];
        const bw_discrete *d = s->problem->discrete_of[v];
        const bw_interval x = box->x[v];
        const double share = bw_random_share(random);
        double value = share * x.hi - (1 - share) * x.neg_lo;
        if (variable->has_law) {
            const double mean = variable->mean.hi, deviation = variable->deviation.hi,
                         sign = x.hi - mean < mean + x.neg_lo ? -1 : 1,
                         ends[2] = {(bw_lo(x) - mean) / deviation, (x.hi - mean) / deviation};
            value = mean + sign * deviation *
                               draw_normal(sign * ends[sign < 0], sign * ends[sign > 0], random);
        }
        box->x[v] = bw_point(bw_min(bw_max(value, bw_lo(x)), x.hi));
        if (!d)
            continue;
        const bw_places all = bw_places_in(d, x);
        int64_t place;
        do
            place = all.first +
                    (int64_t)(bw_random_bits(random) % (uint64_t)(all.last - all.first + 1));
        while (d->hole_word != BW_NO_HOLES && *bw_holes(&s->problem->shape, d, box) >> place & 1);
        box->x[v] = bw_value_at(d, place, box->x[v].hi);
    }
}
