/* All is in the units of the search. With A the metric, J the equations' rows and g a gradient, the
 * step s that minimises s A s / 2 + g s under J s = b is u + A^-1 J' S^-1 (b - J u), where
 * u = -A^-1 g and S = J A^-1 J'. The Newton step and each direction are such a step. */
#include "core/local/interior.h"

#include <stdlib.h>

#include "core/linalg/cholesky.h"

bool bw_follower_init(bw_follower *f, const bw_problem *problem, size_t given)
{
    const size_t n = problem->shape.variables - given, m = bw_model_equation_count(problem->model);
    *f = (bw_follower){given, n, .directions = NULL};
    double **arrays[] = {&f->directions, &f->metric,      &f->gradient, &f->pulls,  &f->normals,
                         &f->schur,      &f->multipliers, &f->step,     &f->weights};
    const size_t most = m < n ? m : n,
                 sizes[] = {
                     n * (given + most),        n * n, n, given * n, most * n, most * most, most, n,
                     problem->shape.comparisons};
    size_t total = 0;
    for (size_t i = 0; i < BW_COUNT(sizes); i++)
        total += sizes[i];
    double *next = bw_allocate_lazily(total, sizeof *next);
    for (size_t i = 0; next && i < BW_COUNT(sizes); next += sizes[i++])
        *arrays[i] = next;
    return f->directions && BW_RESERVE(f->equations, m + 1);
}

void bw_follower_free(bw_follower *f)
{
    free(f->directions);
    free(f->equations.at);
}

/* A bound or an inequality: the sum of factor * step must stay below `room`. */
typedef struct {
    const bw_coefficient *first, *end;
    double sign, room;
} limit;

typedef struct {
    bw_follower *f;
    bw_local *l;
    double least_motion; /* that the barrier leaves room for */
    double comfort;      /* a distance from the limits that is worth a few steps, for any motion */
    double merit;        /* the weighted sum of the squares of what is missed */
    bool is_inside, has_room;
} search;

static double moving_norm(const bw_follower *f, const bw_coefficient *c, const bw_coefficient *end)
{
    double sum = 0;
    for (; c < end; c++)
        sum += c->variable >= f->given ? c->factor * c->factor : 0;
    return sqrt(sum);
}

/* The barrier of a distance d is d/far - ln d, and flat beyond `far`, where there is room enough.
 * Very near the limit it goes on as a parabola, so that it also leads back inside. */
static void add_barrier(search *s, limit x)
{
    bw_follower *f = s->f;
    const double norm = moving_norm(f, x.first, x.end);
    if (!(norm > 0 && x.room < INFINITY))
        return;
    double far = norm * (bw_min(f->motion, 0.1) + s->least_motion);
    for (const bw_coefficient *c = x.first; c < x.end; c++)
        far += c->variable < f->given ? fabs(c->factor) : 0;
    const double d = bw_max(x.room, far / 4);
    far = bw_max(4 * far, s->comfort * norm);
    const double weight = 1 / (d * d),
                 push = x.sign * (bw_max(1 / d - 1 / far, 0) + weight * (d - x.room));
    s->is_inside &= x.room > 0;
    s->merit += x.room < 0 ? x.room * x.room / (norm * norm) : 0;
    for (const bw_coefficient *c = x.first; c < x.end; c++) {
        if (c->variable < f->given)
            continue;
        const size_t i = c->variable - f->given;
        f->gradient[i] += push * c->factor;
        for (const bw_coefficient *other = x.first; other < x.end; other++)
            if (other->variable < f->given)
                f->pulls[other->variable * f->moving + i] += weight * c->factor * other->factor;
            else if (other->variable <= c->variable)
                f->metric[i * f->moving + other->variable - f->given] +=
                    weight * c->factor * other->factor;
    }
}

/* Whether the limit stays well away while the solution follows the given variables. */
static void check_room(search *s, limit x)
{
    const bw_follower *f = s->f;
    double reach = 0;
    for (size_t j = 0; j < f->given; j++) {
        double slope = 0;
        for (const bw_coefficient *c = x.first; c < x.end; c++)
            slope += c->factor * (c->variable < f->given
                                      ? c->variable == j
                                      : f->pulls[j * f->moving + c->variable - f->given]);
        reach += fabs(slope);
    }
    s->has_room &= reach <= 0.6 * x.room || !(moving_norm(f, x.first, x.end) > 0);
}

static void visit_limits(search *s, void (*visit)(search *, limit))
{
    const bw_local *l = s->l;
    for (uint32_t v = (uint32_t)s->f->given; v < l->problem->shape.variables; v++) {
        const bw_coefficient unit = {v, l->scales[v]};
        visit(s, (limit){&unit, &unit + 1, 1, l->room[v].hi - l->x[v]});
        visit(s, (limit){&unit, &unit + 1, -1, l->room[v].neg_lo + l->x[v]});
    }
    for (const bw_linear_row *row = l->rows; row < l->rows + l->comparisons.count; row++)
        if (!l->problem->conditions[row->comparison].is_equation) {
            visit(s, (limit){row->first, row->end, 1, row->hi});
            visit(s, (limit){row->first, row->end, -1, -row->lo});
        }
}

static double along(const bw_follower *f, const bw_linear_row *row, const double *step)
{
    double sum = 0;
    for (const bw_coefficient *c = row->first; c < row->end; c++)
        sum += c->variable >= f->given ? c->factor * step[c->variable - f->given] : 0;
    return sum;
}

/* A row keeps the weight that it first had, so that merits can be compared. Returns false if there
 * are more equations than variables to solve them for. */
static bool list_equations(search *s)
{
    bw_follower *f = s->f;
    f->equations.count = 0;
    for (uint32_t i = 0; i < s->l->comparisons.count; i++) {
        const bw_linear_row *row = &s->l->rows[i];
        const double norm = moving_norm(f, row->first, row->end);
        if (!s->l->problem->conditions[row->comparison].is_equation || !(norm > 0))
            continue;
        f->weights[i] = f->weights[i] > 0 ? f->weights[i] : 1 / (norm * norm);
        s->merit += f->weights[i] * row->lo * row->lo;
        f->equations.at[f->equations.count++] = i;
    }
    return f->equations.count <= f->moving;
}

/* S is damped by the size of the misses, as in the method of Levenberg and Marquardt. */
static bool factor(search *s)
{
    bw_follower *f = s->f;
    const size_t n = f->moving;
    memset(f->metric, 0, (n * n + n + f->given * n) * sizeof(double)); /* the next two arrays too */
    s->merit = 0;
    s->is_inside = true;
    if (!list_equations(s))
        return false;
    const size_t m = f->equations.count;
    const double damping = bw_min(sqrt(s->merit), 0.3);
    for (size_t i = 0; i < n; i++)
        f->metric[i * n + i] = 1;
    visit_limits(s, add_barrier);
    bw_cholesky_factor(f->metric, n);
    for (size_t k = 0; k < m; k++) {
        const bw_linear_row *row = &s->l->rows[f->equations.at[k]];
        double *normal = memset(f->normals + k * n, 0, n * sizeof(double));
        for (const bw_coefficient *c = row->first; c < row->end; c++)
            if (c->variable >= f->given)
                normal[c->variable - f->given] = c->factor;
        bw_cholesky_solve(f->metric, n, normal);
        for (size_t j = 0; j <= k; j++)
            f->schur[k * m + j] = along(f, row, f->normals + j * n);
        f->schur[k * m + k] *= 1 + damping * damping;
    }
    bw_cholesky_factor(f->schur, m);
    return true;
}

/* Turns the gradient in `step` into the step, for the right side b in `multipliers`. */
static void solve(const search *s, double *step)
{
    const bw_follower *f = s->f;
    const size_t n = f->moving, m = f->equations.count;
    for (size_t i = 0; i < n; i++)
        step[i] = -step[i];
    bw_cholesky_solve(f->metric, n, step);
    for (size_t k = 0; k < m; k++)
        f->multipliers[k] -= along(f, &s->l->rows[f->equations.at[k]], step);
    bw_cholesky_solve(f->schur, m, f->multipliers);
    for (size_t k = 0; k < m; k++)
        for (size_t i = 0; i < n; i++)
            step[i] += f->multipliers[k] * f->normals[k * n + i];
}

/* The pull of the barrier under a move of each given variable becomes that variable's direction. */
static void follow_given(search *s)
{
    bw_follower *f = s->f;
    for (size_t j = 0; j < f->given; j++) {
        for (size_t k = 0; k < f->equations.count; k++) {
            const bw_linear_row *row = &s->l->rows[f->equations.at[k]];
            f->multipliers[k] = 0;
            for (const bw_coefficient *c = row->first; c < row->end; c++)
                f->multipliers[k] -= c->variable == j ? c->factor : 0;
        }
        solve(s, f->pulls + j * f->moving);
    }
    f->motion = 0;
    for (size_t i = 0; i < f->moving; i++) {
        double sum = 0;
        for (size_t j = 0; j < f->given; j++)
            sum += fabs(f->pulls[j * f->moving + i]);
        f->motion = bw_max(sum, f->motion);
    }
}

/* Returns its longest move. */
static double find_step(const search *s, bool heeds_barrier)
{
    const bw_follower *f = s->f;
    double longest = 0;
    for (size_t i = 0; i < f->moving; i++)
        f->step[i] = heeds_barrier ? f->gradient[i] : 0;
    for (size_t k = 0; k < f->equations.count; k++)
        f->multipliers[k] = s->l->rows[f->equations.at[k]].lo;
    solve(s, f->step);
    for (size_t i = 0; i < f->moving; i++)
        longest = isnan(f->step[i]) ? INFINITY : bw_max(fabs(f->step[i]), longest);
    return longest;
}

static void take_step(const search *s, double share)
{
    bw_local *l = s->l;
    for (size_t i = 0, v = s->f->given; i < s->f->moving; i++, v++)
        if (l->scales[v] > 0)
            l->x[v] =
                bw_min(bw_max(l->x[v] + share * s->f->step[i] * l->scales[v], bw_lo(l->room[v])),
                       l->room[v].hi);
}

static void write_directions(const search *s)
{
    bw_follower *f = s->f;
    const size_t n = f->moving, m = f->equations.count, columns = f->given + m;
    for (size_t column = 0; column < columns; column++) {
        const double *step = column < f->given ? f->pulls + column * n : f->step;
        if (column >= f->given) {
            memset(f->step, 0, n * sizeof *f->step);
            for (size_t k = 0; k < m; k++)
                f->multipliers[k] = k == column - f->given;
            solve(s, f->step);
        }
        for (size_t i = 0; i < n; i++)
            f->directions[i * columns + column] = step[i] * s->l->scales[f->given + i];
    }
}

bool bw_find_interior_solution(bw_follower *f, bw_local *l, bw_propagator *p)
{
    enum { MOST_STEPS = 40, MOST_SETBACKS = 4, MOST_CENTRING_STEPS = 5 };
    search s = {f, l, .least_motion = 1e-4};
    double last = INFINITY, longest_step = 0.15; /* the merit before the last step */
    f->motion = 0;
    memset(f->weights, 0, l->comparisons.count * sizeof *f->weights);
    for (int steps = 0, setbacks = 0, arrivals = 0; steps < MOST_STEPS; steps++) {
        s.comfort = steps < 2 || (last > 1e-4 && last < INFINITY) ? 0.1 : 0;
        if (!bw_local_linearise(l, p) || !factor(&s))
            return false;
        if (s.merit > last && ++setbacks <= MOST_SETBACKS) {
            for (size_t v = f->given; v < l->problem->shape.variables; v++)
                l->x[v] += 0.7 * (l->last[v] - l->x[v]);
            longest_step *= 0.6;
            continue;
        }
        follow_given(&s);
        const bool is_near =
            l->violation <= BW_CONVERGED ||
            (s.merit < 1e-2 && find_step(&s, false) <= 0.03 * bw_min(f->motion, 0.1) + 1e-12);
        s.has_room = s.is_inside && is_near;
        if (s.has_room)
            visit_limits(&s, check_room);
        if (s.has_room || (s.is_inside && is_near && ++arrivals > MOST_CENTRING_STEPS)) {
            write_directions(&s);
            return true;
        }
        const double length = find_step(&s, true);
        /* A barrier that is too wide for the room there is holds the search outside. */
        if (is_near && !s.is_inside && f->motion < s.least_motion && s.least_motion > 1e-8)
            s.least_motion /= 16;
        else if (!(s.is_inside && is_near) && s.merit > 0.9 * last && ++setbacks > MOST_SETBACKS)
            return false;
        if (length == INFINITY)
            return false;
        /* A step toward the middle may leave the equations for a while. */
        last = is_near || (steps == 0 && s.merit < 1e-3) ? INFINITY : s.merit;
        memcpy(l->last, l->x, l->problem->shape.variables * sizeof *l->x);
        take_step(&s, bw_min(longest_step / length, 1));
    }
    return false;
}
