#include "strategies/sample/swarm.h"

#include <stdlib.h>

#include "core/random.h"

#define NO_SOLUTION (-1.0)
#define FIRST_DARING 0.4
#define LEAST_DARING 0.02

/* The effort for one round. Twice as much spreads a sphere's samples 2% better. */
enum { SWARM = 48, PUSHED = 4, PUSHES = 2 };

bool bw_swarm_init(bw_swarm *s, bw_propagator *p, const bw_strategy *strategy,
                   const bw_atlas *atlas)
{
    enum { SWARM_BYTES = 1 << 25, FEWEST = 8 };
    const bw_problem *problem = p->problem;
    const size_t n = problem->shape.variables, stride = atlas->metric->stride,
                 fit = SWARM_BYTES /
                       (16 * problem->first_reader[n] + 128 * n + 64 * problem->shape.comparisons);
    *s = (bw_swarm){problem, strategy, p, atlas,
                    .size = (int)(fit > SWARM    ? SWARM
                                  : fit < FEWEST ? FEWEST
                                                 : fit)};
    s->whole = bw_allocate(1, problem->shape.bytes);
    s->rows = bw_allocate((2 * (size_t)s->size + 1) * stride + n, sizeof(double));
    bool ok = s->whole && s->rows && bw_newton_init_picking(&s->newton, p) &&
              bw_stepper_init(&s->stepper, problem->kernel, n, problem->shape.comparisons);
    for (size_t i = 0; ok && i < (size_t)s->size; i++) {
        bw_candidate *c = &s->candidates[i];
        *c = (bw_candidate){.point = s->rows + (2 * i + 1) * stride,
                            .away = s->rows + (2 * i + 2) * stride,
                            .square = NO_SOLUTION};
        ok = bw_local_init(s->locals[i] = &c->local, problem, &s->stepper);
        c->local.stride_limit = 0.3; /* a full Newton step can leap across the box */
    }
    return ok;
}

void bw_swarm_free(bw_swarm *s)
{
    for (int i = 0; i < s->size; i++)
        bw_local_free(&s->candidates[i].local);
    bw_stepper_free(&s->stepper);
    bw_newton_free(&s->newton);
    free(s->whole);
    free(s->rows);
}

static void locate(const bw_swarm *s, const bw_local *l, double *point)
{
    const bw_metric *metric = s->atlas->metric;
    for (size_t i = 0; i < metric->count; i++)
        point[i] = metric->weights[i] * l->x[metric->variables[i]];
}

static int neighbour_count(const bw_swarm *s)
{
    return s->atlas->metric->count < 4 ? 4 : s->atlas->metric->count < 16 ? 8 : BW_MOST_NEAR;
}

/* The slope of a soft minimum of the distances. The more dimensions, the more alike those are, and
 * the harder it must tell them apart. */
static void aim(const bw_swarm *s, bw_candidate *c, const bw_near *near)
{
    const bw_metric *metric = s->atlas->metric;
    const int squarings = 2 + (metric->count > 6) + (metric->count > 20) + (metric->count > 60);
    double total = 0;
    memset(c->away, 0, metric->stride * sizeof *c->away);
    for (int i = 0; i < near->count; i++) {
        double weight = near->squares[0] / near->squares[i];
        for (int k = 0; k < squarings; k++)
            weight *= weight;
        if (!(weight > 0.01))
            break;
        s->problem->kernel->add_scaled(c->away, -weight, near->points[i], metric->stride);
        total += weight;
    }
    s->problem->kernel->add_scaled(c->away, total, c->point, metric->stride);
    c->is_aimed = true;
}

/* Takes the candidate's new place, if that is farther from the samples than `rival`. */
static bool settle(bw_swarm *s, bw_candidate *c, double rival)
{
    bw_near near;
    locate(s, &c->local, s->rows);
    bw_atlas_search(s->atlas, s->rows, neighbour_count(s), BW_USUAL_LEAVES, &near);
    const double square = near.count ? near.squares[0] : DBL_MAX;
    if (!(square > rival))
        return false;
    memcpy(c->point, s->rows, s->atlas->metric->stride * sizeof *c->point);
    c->square = square;
    aim(s, c, &near);
    return true;
}

/* A box outside the window gets one of its own. */
static bw_interval windowed(const bw_swarm *s, size_t v, bw_interval x)
{
    const bw_interval seen = bw_meet(x, bw_window_of(s->problem->model->variables.at[v].domain));
    return bw_is_empty(seen) ? bw_window_of(x) : seen;
}

/* In a range that dwarfs its typical values, half the draws stay near those. */
static double draw_value(bw_swarm *s, bw_interval x)
{
    const double typical = bw_typical_point(x), reach = 10 * (1 + fabs(typical));
    if (!(bw_width(x) < 1e3 * reach) && bw_random_bits(&s->random) % 2)
        x = bw_meet(x, bw_between(typical - reach, typical + reach));
    const double share = bw_random_share(&s->random);
    return share * x.hi - (1 - share) * x.neg_lo;
}

/* Steps are in units of the box's sides, and stay within `margin` of them. */
static void confine(const bw_swarm *s, bw_local *l, const bw_box *box, double margin, double least)
{
    for (size_t v = 0; v < s->problem->shape.variables; v++) {
        if (s->problem->discrete_of[v])
            continue;
        const bw_interval domain = s->problem->model->variables.at[v].domain,
                          x = windowed(s, v, box->x[v]);
        const double width = bw_max(bw_capped_width(x), least),
                     slack = bw_max(margin * width, least);
        l->room[v] = bw_meet(domain, bw_hull(bw_meet(bw_add(x, (bw_interval){slack, slack}),
                                                     bw_hull(bw_window_of(domain), x)),
                                             bw_point(l->x[v])));
        l->scales[v] = bw_is_point(domain) ? 0 : bw_min(width, 1e3 * (1 + fabs(l->x[v])));
    }
}

/* At a random point of the box; or, given a solution, a random part of the way from that to one. */
static bool start(bw_swarm *s, bw_local *l, const bw_box *box, const double *solution)
{
    double *point = s->rows + (2 * (size_t)s->size + 1) * s->atlas->metric->stride;
    const double share = bw_random_share(&s->random), way = 0.5 * share * share;
    for (size_t v = 0; v < s->problem->shape.variables; v++) {
        const bw_discrete *d = s->problem->discrete_of[v];
        if (!d) {
            point[v] = draw_value(s, windowed(s, v, box->x[v]));
            point[v] = solution ? (1 - way) * solution[v] + way * point[v] : point[v];
            continue;
        }
        const bw_places all = bw_places_in(d, box->x[v]);
        const int64_t place = all.first + (int64_t)(bw_random_bits(&s->random) %
                                                    (uint64_t)(all.last - all.first + 1));
        point[v] = bw_span_of(d, (bw_places){place, place}).hi;
    }
    l->whim = bw_random_bits(&s->random) % 2 ? bw_random_bits(&s->random) : 0;
    if (!bw_local_start(l, s->propagator, box, point))
        return false;
    confine(s, l, box, 0.05, s->strategy->eps);
    return true;
}

/* The lanes of the `count` candidates that come first by the sign of their squares, among these. */
static bw_lanes pick(const bw_swarm *s, bw_lanes among, int count, double sign)
{
    bw_lanes picked = 0;
    for (; count > 0 && among; count--) {
        int best = __builtin_ctzll(among);
        double most = sign * s->candidates[best].square;
        BW_EACH_LANE (i, among) {
            const double key = sign * s->candidates[i].square;
            best = key > most ? (int)i : best;
            most = bw_max(key, most);
        }
        picked |= bw_lane(best);
        among &= ~bw_lane(best);
    }
    return picked;
}

static const bw_box *whole_box(bw_swarm *s)
{
    if (!s->has_whole) {
        bw_problem_root(s->problem, s->whole);
        if (!bw_hc4(s->propagator, &s->whole, 1)) {
            bw_problem_root(s->problem, s->whole);
            return NULL;
        }
    }
    s->has_whole = true;
    return s->whole;
}

bool bw_swarm_draw(bw_swarm *s, const bw_box *box)
{
    enum { MOST_STEPS = 60 };
    /* In few dimensions a push soon ends between neighbours, so fresh draws must find the gaps. */
    const int drawn = s->atlas->metric->count < 6 ? 4 : 2;
    const bw_box *whole = whole_box(s);
    bw_lanes started = 0, in_box = 0;
    int count = 0;
    BW_EACH_LANE (i, whole ? pick(s, bw_first_lanes(s->size), drawn, -1) : 0) {
        /* Some start anywhere, in case the box's key promises more than it holds. */
        const bool is_in_box = box && ++count % drawn;
        const bw_candidate *other = &s->candidates[bw_random_bits(&s->random) % (uint64_t)s->size];
        const bool is_near = !box && i % 2 && other->square >= 0;
        s->candidates[i].square = NO_SOLUTION;
        started |= (bw_lanes)start(s, s->locals[i], is_in_box ? box : whole,
                                   is_near ? other->local.x : NULL)
                   << i;
        in_box |= (bw_lanes)is_in_box << i;
    }
    const bw_lanes solved = bw_locals_converge(s->locals, s->propagator, started, MOST_STEPS, 1e-6);
    BW_EACH_LANE (i, solved) {
        confine(s, s->locals[i], whole, INFINITY, s->strategy->eps);
        s->candidates[i].daring = FIRST_DARING;
        settle(s, &s->candidates[i], NO_SOLUTION);
        s->candidates[i].is_aimed = false; /* its rows are in the old units */
    }
    return solved & in_box;
}

/* Along the constraints, by `daring` times the distance. Returns false if they leave no way. */
static bool take_push(bw_swarm *s, bw_candidate *c)
{
    const bw_metric *metric = s->atlas->metric;
    bw_local *l = &c->local;
    const size_t n = s->problem->shape.variables;
    const double wanted = c->daring * sqrt(c->square);
    double length = 0;
    memset(l->slope, 0, n * sizeof *l->slope);
    for (size_t i = 0; i < metric->count; i++) {
        const double unit = metric->weights[i] * l->scales[metric->variables[i]];
        l->slope[metric->variables[i]] = -c->away[i] * unit;
        length += c->away[i] * unit * unit * c->away[i] * unit * unit;
    }
    if (!(length > 0 && length < INFINITY))
        return false;
    memcpy(l->best, l->x, n * sizeof *l->x);
    bw_local_step(l, wanted / sqrt(length));
    /* What the constraints leave of the step may be far shorter. */
    length = 0;
    for (size_t i = 0; i < metric->count; i++) {
        const double move =
            metric->weights[i] * (l->x[metric->variables[i]] - l->best[metric->variables[i]]);
        length += move * move;
    }
    const double stretch = bw_min(wanted / sqrt(length), 20);
    for (size_t v = 0; v < n; v++)
        if (l->x[v] != l->best[v])
            l->x[v] =
                bw_min(bw_max(l->best[v] + stretch * (l->x[v] - l->best[v]), bw_lo(l->room[v])),
                       l->room[v].hi);
    return true;
}

static void push_once(bw_swarm *s, bw_lanes lanes)
{
    enum { MOST_STEPS = 5 };
    bw_lanes stale = 0, moved = 0;
    BW_EACH_LANE (i, lanes)
        stale |= (bw_lanes)!s->candidates[i].is_aimed << i;
    lanes &= ~stale | bw_locals_linearise(s->locals, s->propagator, stale);
    BW_EACH_LANE (i, lanes) {
        bw_candidate *c = &s->candidates[i];
        if (!c->is_aimed)
            settle(s, c, NO_SOLUTION);
        if (take_push(s, c))
            moved |= bw_lane((int)i);
        else
            c->daring = 0;
    }
    const bw_lanes solved = bw_locals_converge(s->locals, s->propagator, moved, MOST_STEPS, 1e-3);
    BW_EACH_LANE (i, moved) {
        bw_candidate *c = &s->candidates[i];
        const bool gains = solved >> i & 1 && settle(s, c, c->square);
        if (!gains)
            memcpy(c->local.x, c->local.best, s->problem->shape.variables * sizeof(double));
        c->is_aimed = gains;
        c->daring *= gains ? 0.9 : 0.4;
    }
}

void bw_swarm_push(bw_swarm *s)
{
    for (int round = 0; s->atlas->count && round < PUSHES; round++) {
        bw_lanes eager = 0;
        for (int i = 0; i < s->size; i++)
            eager |=
                (bw_lanes)(s->candidates[i].square > 0 && s->candidates[i].daring > LEAST_DARING)
                << i;
        push_once(s, pick(s, eager, PUSHED, 1));
    }
}

void bw_swarm_avoid(bw_swarm *s, const double *sample)
{
    const size_t count = s->atlas->metric->count;
    for (bw_candidate *c = s->candidates; c < s->candidates + s->size; c++) {
        double square = 0;
        for (size_t i = 0; i < count && c->square > 0; i++)
            square += (c->point[i] - sample[i]) * (c->point[i] - sample[i]);
        if (square < c->square) {
            c->square = square;
            c->daring = FIRST_DARING;
            c->is_aimed = false;
        }
    }
}

bw_candidate *bw_swarm_best(bw_swarm *s)
{
    return &s->candidates[__builtin_ctzll(pick(s, bw_first_lanes(s->size), 1, 1))];
}

/* A point with no equation to solve is a solution itself. */
static bool prove(bw_swarm *s, bw_local *l, bw_box *sample)
{
    if (!bw_find_witness(l, &s->newton, s->propagator, sample))
        return false;
    memset(sample->memory, 0, sizeof sample->memory);
    sample->stage = BW_STAGE_INNER;
    for (size_t i = 0; i < l->comparisons.count; i++)
        if (s->problem->conditions[l->comparisons.at[i]].is_equation)
            sample->stage = BW_STAGE_CERTIFIED;
    for (size_t v = 0; v < s->problem->shape.variables; v++)
        if (!s->problem->discrete_of[v] && !(bw_width(sample->x[v]) <= s->strategy->eps))
            return false;
    return true;
}

/* Where proof after proof fails, as for dependent equations, a box that is not refuted must do. */
bool bw_swarm_finish(bw_swarm *s, bw_candidate *c, bw_box *sample)
{
    enum { PATIENCE = 8 };
    bw_local *l = &c->local;
    c->square = NO_SOLUTION;
    if (!bw_local_project(l, s->propagator))
        return false;
    const bool is_proved = prove(s, l, sample);
    s->unproved = is_proved ? 0 : s->unproved + 1;
    if (is_proved || s->unproved < PATIENCE)
        return is_proved;
    bw_problem_root(s->problem, sample);
    for (size_t v = 0; v < s->problem->shape.variables; v++) {
        const double reach = s->problem->discrete_of[v] ? 0 : 0.45 * s->strategy->eps;
        const bw_interval around = bw_add(l->at->x[v], (bw_interval){reach, reach});
        sample->x[v] =
            bw_meet(sample->x[v], bw_width(around) <= s->strategy->eps ? around : l->at->x[v]);
    }
    sample->stage = BW_STAGE_UNDECIDED;
    return bw_hc4(s->propagator, &sample, 1);
}

bool bw_swarm_prove_near(bw_swarm *s, const bw_box *box, bw_box *sample)
{
    bw_candidate *c = &s->candidates[__builtin_ctzll(pick(s, bw_first_lanes(s->size), 1, -1))];
    c->square = NO_SOLUTION;
    return start(s, &c->local, box, NULL) && bw_local_project(&c->local, s->propagator) &&
           prove(s, &c->local, sample);
}
