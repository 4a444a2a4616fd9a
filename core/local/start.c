/* Where a local search starts: its discrete values, its alternatives and its units. */
#include "core/base/random.h"
#include "core/local/local.h"
#include "core/local/miss.h"
#include "core/problem/logic.h"

static double clamp(double x, bw_interval range)
{
    return bw_min(bw_max(x, bw_max(bw_lo(range), -1e300)), bw_min(range.hi, 1e300));
}

double bw_typical_point(bw_interval x)
{
    const double near_zero = bw_min(bw_max(0, bw_lo(x)), x.hi), reach = 10 * (1 + fabs(near_zero));
    return bw_middle(
        bw_width(x) < 1e4 * reach
            ? x
            : bw_meet(x, bw_between(near_zero - reach, bw_min(near_zero + reach, DBL_MAX))));
}

/* Far out on a ray along which the objective has no bound, a solution would show that it has none.
 */
static bool may_run_away(const bw_local *l, const bw_discrete *d)
{
    const bw_problem *problem = l->problem;
    const bw_interval x = l->at->x[d->variable];
    return problem->stated < problem->shape.variables &&
           l->at->x[problem->stated].neg_lo == INFINITY && !bw_is_bounded(x) &&
           bw_min(x.neg_lo, x.hi) <= -16;
}

/* Where a value fails, the other side of it is tried once. */
static bool fix_value(bw_local *l, bw_propagator *p, const bw_discrete *d, double wanted)
{
    const bw_shape *shape = &l->problem->shape;
    bw_box **tries = bw_borrow_boxes(p, 2);
    const bw_places all = bw_places_in(d, l->at->x[d->variable]);
    wanted = clamp(wanted, l->at->x[d->variable]);
    int64_t places[2] = {bw_nearest_place(shape, d, l->at, wanted)};
    const bool is_below = bw_span_of(d, (bw_places){places[0], places[0]}).hi <= wanted;
    places[1] = places[0] + (places[0] == all.first || (is_below && places[0] < all.last) ? 1 : -1);
    for (int i = 0; i < 2; i++) {
        bw_box_copy(shape, tries[i], l->at);
        tries[i]->x[d->variable] = bw_value_at(d, places[all.first < all.last ? i : 0], wanted);
    }
    if (may_run_away(l, d)) {
        tries[1]->x[d->variable] = tries[0]->x[d->variable];
        tries[0]->x[d->variable] =
            bw_value_at(d, wanted > 0 ? all.last : all.first,
                        clamp(copysign(1e120, wanted), l->at->x[d->variable]));
    }
    const bw_lanes alive = bw_hc4_after(p, &(bw_change){d->variable, 3}, 1, tries, 3);
    if (alive)
        bw_box_copy(shape, l->at, tries[__builtin_ctzll(alive)]);
    bw_return_boxes(p, tries);
    return alive;
}

static bool make_choice(bw_local *l, bw_propagator *p, uint32_t choice, const double *wanted)
{
    const bw_model *model = l->problem->model;
    const bw_shape *shape = &l->problem->shape;
    uint32_t best = 0, alive = 0;
    double least = INFINITY;
    bw_box **point = bw_borrow_boxes(p, 1);
    bw_box_copy(shape, *point, l->at);
    for (size_t v = 0; v < shape->variables; v++)
        point[0]->x[v] = bw_point(clamp(wanted[v], l->at->x[v]));
    BW_EACH_BRANCH (a, model, choice) {
        if (!bw_is_alive(shape, l->at, &model->branches.at[a]))
            continue;
        const double miss =
            l->choice_seed ? bw_random_share(&l->choice_seed) : bw_miss_of_branch(p, *point, a);
        best = miss < least || !alive ? a : best;
        least = bw_min(miss, least);
        alive++;
    }
    bw_return_boxes(p, point);
    if (alive < 2)
        return true;
    bw_keep_only(model, shape, l->at, best);
    return bw_hc4(p, &l->at, 1);
}

/* A choice that holds throughout the box has lost its bits, but the search may leave the box. So
 * the choices are made anew at the point, among all their alternatives. */
static void list_comparisons(bw_local *l, bw_propagator *p)
{
    const bw_problem *problem = l->problem;
    const bw_model *model = problem->model;
    const bw_shape *shape = &problem->shape;
    bw_box **made = bw_borrow_boxes(p, 1);
    bw_box_copy(shape, *made, l->at);
    bw_box_wake_all(shape, l->at);
    for (uint32_t k = 0; k < model->branches.count; k++) {
        if (!model->branches.at[k].is_choice || !bw_is_alive(shape, l->at, &model->branches.at[k]))
            continue;
        uint32_t best = 0;
        double least = INFINITY;
        BW_EACH_BRANCH (a, model, k) {
            const double miss = bw_is_alive(shape, *made, &model->branches.at[a])
                                    ? -1
                                    : bw_miss_of_branch(p, l->at, a);
            best = miss < least || !best ? a : best;
            least = bw_min(miss, least);
        }
        bw_keep_only(model, shape, l->at, best);
    }
    bw_return_boxes(p, made);
    l->comparisons.count = 0;
    for (int is_single = 0; is_single < 2; is_single++) /* rows of one Jacobian together */
        for (uint32_t c = 0; c < bw_stated_comparisons(model); c++) {
            const bw_jacobian *jacobian = problem->derivatives.places[c].jacobian;
            if (jacobian && (jacobian != &problem->derivatives.equations) == is_single &&
                !problem->conditions[c].is_discrete && !problem->conditions[c].quantified &&
                bw_box_is_live(shape, l->at, c)) {
                l->comparisons.at[l->comparisons.count++] = c;
                c += problem->conditions[c].opens_range; /* one row serves both its ends */
            }
        }
}

static size_t most_rows_in(const bw_problem *problem, uint32_t branch)
{
    const bw_model *model = problem->model;
    const bool is_choice = model->branches.at[branch].is_choice;
    size_t rows = 0;
    BW_EACH_OWN (c, model, branch) {
        const bw_condition *condition = &problem->conditions[c];
        rows += c < bw_stated_comparisons(model) && condition->tape.variables.count &&
                !condition->is_discrete && !condition->quantified && !condition->opens_range;
    }
    BW_EACH_BRANCH (child, model, branch) {
        const size_t own = most_rows_in(problem, child);
        rows = !is_choice ? rows + own : own > rows ? own : rows;
    }
    return rows;
}

size_t bw_most_rows(const bw_problem *problem) { return most_rows_in(problem, BW_TRUNK); }

/* Keeps off a bound at which a term is undefined, unless the box has nothing else. */
static bw_interval room_of(const bw_variable *variable, bw_interval x)
{
    const bw_interval domain = variable->domain;
    const double margin = 1e-10 * bw_min(bw_width(domain), 1), lo = bw_lo(domain) + margin,
                 hi = domain.hi - margin;
    if (bw_is_discrete(variable))
        return domain;
    return bw_between(variable->is_open_at[0] && x.hi > bw_lo(domain) ? lo : bw_lo(domain),
                      variable->is_open_at[1] && bw_lo(x) < domain.hi ? hi : domain.hi);
}

bool bw_local_start(bw_local *l, bw_propagator *p, const bw_box *box, const double *point)
{
    const bw_problem *problem = l->problem;
    const bw_model *model = problem->model;
    bw_box_copy(&problem->shape, l->at, box);
    for (size_t i = 0; i < problem->discretes.count; i++) {
        const bw_discrete *d = &problem->discretes.at[i];
        if (!bw_is_fixed(d, l->at) && !fix_value(l, p, d, point[d->variable]))
            return false;
    }
    for (uint32_t k = 0; k < model->branches.count; k++)
        if (model->branches.at[k].is_choice && !make_choice(l, p, k, point))
            return false;
    for (size_t v = 0; v < problem->shape.variables; v++) {
        const bool moves = v < problem->stated && !problem->discrete_of[v];
        l->room[v] = room_of(&model->variables.at[v], l->at->x[v]);
        l->x[v] = v < problem->stated ? clamp(clamp(point[v], l->at->x[v]), l->room[v]) : 0;
        l->scales[v] = moves ? bw_min(fabs(l->x[v]) + bw_min(bw_width(box->x[v]), 1) + 1e-2,
                                      bw_width(l->room[v]))
                             : 0;
        if (!problem->discrete_of[v])
            l->at->x[v] = bw_point(l->x[v]);
    }
    list_comparisons(l, p);
    return true;
}

void bw_local_scale_to(bw_local *l, const bw_box *box)
{
    for (size_t v = 0; v < l->problem->shape.variables; v++)
        if (l->scales[v] > 0)
            l->scales[v] =
                bw_max(bw_min(bw_width(box->x[v]), 1e3 * (1 + fabs(l->x[v]))), 1e-3 * l->scales[v]);
}
