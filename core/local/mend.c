#include "core/local/mend.h"

#include <stdlib.h>

bool bw_mender_init(bw_mender *m, const bw_problem *problem)
{
    const bw_model *model = problem->model;
    const size_t count = problem->shape.comparisons;
    *m = (bw_mender){.box = bw_allocate(1, problem->shape.bytes),
                     .trial = bw_allocate(1, problem->shape.bytes),
                     .clause_of = bw_allocate(2 * count, sizeof(uint32_t))};
    if (!bw_propagator_init(&m->propagator, problem) || !m->box || !m->trial || !m->clause_of)
        return false;
    m->choice_of = m->clause_of + count;
    for (uint32_t c = 0; c < count; c++)
        m->clause_of[c] = c;
    BW_EACH_BRANCH (k, model, BW_TRUNK)
        for (uint32_t c = model->branches.at[k].first; c < model->branches.at[k].past; c++) {
            m->clause_of[c] = model->branches.at[k].first;
            m->choice_of[c] = k;
        }
    return true;
}

void bw_mender_free(bw_mender *m)
{
    bw_propagator_free(&m->propagator);
    free(m->box);
    free(m->trial);
    free(m->clause_of);
}

const bw_indices *bw_clause_variables(const bw_mender *m, uint32_t clause)
{
    const bw_problem *problem = m->propagator.problem;
    return m->choice_of[clause] != BW_TRUNK ? &problem->choice_variables[m->choice_of[clause]]
                                            : &problem->conditions[clause].tape.variables;
}

static bool comparison_holds(bw_mender *m, uint32_t c)
{
    m->evaluations++;
    return bw_judge_comparison(&m->propagator, c, &m->box, 1).entailed;
}

static bool branch_holds(bw_mender *m, uint32_t branch)
{
    const bw_model *model = m->propagator.problem->model;
    const bool is_choice = model->branches.at[branch].is_choice;
    BW_EACH_OWN (c, model, branch)
        if (!comparison_holds(m, c))
            return false;
    BW_EACH_BRANCH (child, model, branch)
        if (branch_holds(m, child) == is_choice)
            return is_choice;
    return !is_choice;
}

bool bw_clause_holds(bw_mender *m, uint32_t clause)
{
    return m->choice_of[clause] != BW_TRUNK ? branch_holds(m, m->choice_of[clause])
                                            : comparison_holds(m, clause);
}

/* What a search along one variable looks for. The last two are about an equation's two sides. */
typedef enum { HOLDING, AT_MOST, AT_LEAST } target;

typedef struct {
    bw_mender *mender;
    uint32_t clause, variable;
    target wanted;
} line;

/* Puts the variable at x; a discrete one at its first value from there towards `far`. */
static bool is_met_at(const line *l, double x, double far)
{
    bw_mender *m = l->mender;
    const bw_problem *problem = m->propagator.problem;
    const bw_discrete *d = problem->discrete_of[l->variable];
    m->box->x[l->variable] = bw_point(x);
    if (d) {
        const bw_places places = bw_places_in(d, bw_between(bw_min(x, far), bw_max(x, far)));
        const int64_t place = x < far ? places.first : places.last;
        if (places.last < places.first)
            return false;
        m->box->x[l->variable] = bw_value_at(d, place, x);
    }
    if (l->wanted == HOLDING)
        return bw_clause_holds(m, l->clause);
    const bw_condition *condition = &problem->conditions[l->clause];
    const bw_interval range = condition->target.possible;
    bw_interval value;
    m->evaluations++;
    return !problem->kernel->evaluate(&m->propagator.scratch, &condition->tape, &m->box, 1, &value)
                .doubtful &&
           (l->wanted == AT_MOST ? value.hi <= bw_lo(range) : bw_lo(value) >= range.hi);
}

/* Leaves the variable at a value between `near` and `far` that meets the range, and is about the
 * nearest. The steps grow from a rounding error. The last is then halved down to one double, since
 * a chain of constraints may have no room to spare. */
static bool find_nearest(const line *l, double near, double far)
{
    enum { MOST_STEPS = 64, MOST_HALVINGS = 64 };
    double failed = near, x = near, step = 0x1p-51 * (fabs(near) + 0x1p-20);
    for (int steps = 0; !is_met_at(l, x, far); steps++, step *= 4) {
        if (x == far || steps == MOST_STEPS)
            return false;
        failed = x;
        x = near < far ? bw_min(near + step, far) : bw_max(near - step, far);
    }
    for (int i = 0; i < MOST_HALVINGS; i++) {
        const double mean = 0.5 * x + 0.5 * failed,
                     middle = mean == x || mean == failed ? nextafter(failed, x) : mean;
        if (middle == x)
            break;
        *(is_met_at(l, middle, far) ? &x : &failed) = middle;
    }
    return is_met_at(l, x, far);
}

/* Where the variable may have to go: its domain on one side of where it is, narrowed by HC4. */
static bw_interval range_to_search(bw_mender *m, uint32_t clause, uint32_t v, bool moves_up)
{
    const bw_problem *problem = m->propagator.problem;
    const bw_interval now = m->box->x[v], range = bw_meet(problem->model->variables.at[v].domain,
                                                          moves_up ? bw_between(bw_lo(now), DBL_MAX)
                                                                   : bw_between(-DBL_MAX, now.hi));
    if (m->choice_of[clause] != BW_TRUNK || bw_is_empty(range))
        return range;
    const bw_condition *condition = &problem->conditions[clause];
    const bw_revision revision = {&condition->tape, &condition->target, &m->box, .to = &m->trial};
    m->box->x[v] = range;
    m->evaluations++;
    return problem->kernel->revise(&m->propagator.scratch, &revision, 1).refuted
               ? bw_between(1, 0)
               : bw_meet(range, m->trial->x[v]);
}

/* Encloses a root between a value at which the expression is at most its target and one at which it
 * is at least that. If it is continuous between them, it takes the target's value there. */
static bool bracket_root(line *l, double near, double far, double start)
{
    bw_mender *m = l->mender;
    const bw_problem *problem = m->propagator.problem;
    bw_interval *x = &m->box->x[l->variable], value;
    l->wanted = AT_MOST;
    const bool starts_below = is_met_at(l, start, far);
    l->wanted = starts_below ? AT_LEAST : AT_MOST;
    if (!find_nearest(l, near, far))
        return false;
    const bw_interval beyond = *x;
    l->wanted = starts_below ? AT_MOST : AT_LEAST;
    if (!find_nearest(l, beyond.hi, start))
        return false;
    *x = bw_hull(*x, beyond);
    return !problem->kernel
                ->evaluate(&m->propagator.scratch, &problem->conditions[l->clause].tape, &m->box, 1,
                           &value)
                .rough;
}

bool bw_mend(bw_mender *m, uint32_t clause, uint32_t v, bool moves_up)
{
    const bw_problem *problem = m->propagator.problem;
    const bw_interval before = m->box->x[v], domain = problem->model->variables.at[v].domain,
                      range = range_to_search(m, clause, v, moves_up);
    const bool needs_root = m->choice_of[clause] == BW_TRUNK &&
                            problem->conditions[clause].is_equation && !problem->discrete_of[v];
    line l = {m, clause, v, HOLDING};
    const double near = moves_up ? bw_lo(range) : range.hi;
    /* HC4 leaves the root itself, so the value past it lies outside the range. */
    const bw_interval reach = needs_root ? bw_meet(domain, (bw_interval){DBL_MAX, DBL_MAX}) : range;
    const double far = moves_up ? reach.hi : bw_lo(reach);
    const bool is_mended =
        !bw_is_empty(range) &&
        (needs_root ? bracket_root(&l, near, far, moves_up ? bw_lo(before) : before.hi)
                    : find_nearest(&l, near, far)) &&
        (problem->discrete_of[v] || bw_is_subset(m->box->x[v], domain));
    m->box->x[v] = is_mended ? m->box->x[v] : before;
    return is_mended;
}
