#include "strategies/sample/swarm.h"

#include <stdalign.h>
#include <stdlib.h>

#include "strategies/sample/candidates.h"

/* A neighbour with less of the nearest one's weight does not steer a push. */
#define LEAST_WEIGHT 0.01

/* Every worker compares every sample with all its candidates. In many dimensions that is expensive,
 * and one block of them spreads the samples as well as more do. */
static size_t usual_size(const bw_metric *metric) { return metric->count < 16 ? 48 : BW_BLOCK; }

/* A neighbour weighs by the nearest one's square over its own, squared this often. The more
 * dimensions, the more alike the distances are, and the harder they must be told apart. */
static int squarings_for(const bw_metric *metric)
{
    return 2 + (metric->count > 6) + (metric->count > 20) + (metric->count > 60);
}

bool bw_swarm_init(bw_swarm *s, bw_propagator *p, const bw_strategy *strategy,
                   const bw_kd_tree *tree)
{
    enum { SWARM_BYTES = 1 << 25, FEWEST = 8 };
    const bw_problem *problem = p->problem;
    const size_t n = problem->shape.variables, stride = tree->metric->stride,
                 usual = usual_size(tree->metric),
                 fit = SWARM_BYTES /
                       (16 * problem->first_reader[n] + 128 * n + 64 * problem->shape.comparisons);
    *s = (bw_swarm){problem,
                    strategy,
                    p,
                    tree,
                    bw_block_scan_for(problem->kernel->isa),
                    .size = (int)(fit > usual    ? usual
                                  : fit < FEWEST ? FEWEST
                                                 : fit)};
    s->whole = bw_allocate(1, problem->shape.bytes);
    s->rows = bw_allocate((2 * (size_t)s->size + 1) * stride, sizeof(double));
    s->drawn = bw_allocate(n, sizeof(double));
    s->blocks = bw_allocate(BW_BATCH * tree->metric->count, sizeof(double));
    s->ratio = pow(LEAST_WEIGHT, -1.0 / (1 << squarings_for(tree->metric)));
    bool ok = s->whole && s->rows && s->drawn && s->blocks &&
              bw_newton_init_picking(&s->newton, p) &&
              bw_hopper_init(&s->hopper, problem, &s->workspace) &&
              bw_workspace_init(&s->workspace, problem);
    s->workspace.is_damped = bw_has_many_constraints(problem);
    ok = ok && (!s->workspace.is_damped || bw_local_init(&s->newest, problem, &s->workspace));
    s->stride = 0.3;
    for (size_t i = 0; ok && i < (size_t)s->size; i++) {
        bw_candidate *c = &s->candidates[i];
        *c = (bw_candidate){.point = s->rows + (2 * i + 1) * stride,
                            .away = s->rows + (2 * i + 2) * stride,
                            .square = BW_NO_SOLUTION};
        ok = bw_local_init(s->locals[i] = &c->local, problem, &s->workspace);
        c->local.stride_limit = 0.3; /* a full Newton step can leap across the box */
        c->local.is_centred = true;
        c->local.depth = s->workspace.is_damped ? BW_DEPTH : 0;
    }
    return ok;
}

void bw_swarm_free(bw_swarm *s)
{
    for (int i = 0; i < s->size; i++)
        bw_local_free(&s->candidates[i].local);
    bw_workspace_free(&s->workspace);
    bw_local_free(&s->newest);
    bw_hopper_free(&s->hopper);
    bw_newton_free(&s->newton);
    free(s->whole);
    free(s->rows);
    free(s->drawn);
    free(s->blocks);
}

static void locate(const bw_swarm *s, const bw_local *l, double *point)
{
    const bw_metric *metric = s->tree->metric;
    for (size_t i = 0; i < metric->count; i++)
        point[i] = metric->weights[i] * l->x[metric->variables[i]];
}

static double *block_of(const bw_swarm *s, size_t candidate)
{
    return s->blocks + candidate / BW_BLOCK * BW_BLOCK * s->tree->metric->count;
}

static int neighbour_count(const bw_swarm *s)
{
    return s->tree->metric->count < 4 ? 4 : s->tree->metric->count < 16 ? 8 : BW_MOST_NEAR;
}

static double weight_of(const bw_metric *metric, double nearest_square, double square)
{
    double weight = nearest_square / square;
    for (int k = squarings_for(metric); k > 0; k--)
        weight *= weight;
    return weight;
}

/* The slope of a soft minimum of the distances. */
static void aim(const bw_swarm *s, bw_candidate *c, const bw_near *near)
{
    const bw_metric *metric = s->tree->metric;
    double total = 0;
    memset(c->away, 0, metric->stride * sizeof *c->away);
    for (int i = 0; i < near->count; i++) {
        const double weight = weight_of(metric, near->squares[0], near->squares[i]);
        if (!(weight > LEAST_WEIGHT))
            break;
        s->problem->dense->add_scaled(c->away, -weight, near->points[i], metric->stride);
        total += weight;
    }
    s->problem->dense->add_scaled(c->away, total, c->point, metric->stride);
}

bool bw_swarm_accept_move(bw_swarm *s, bw_candidate *c, double rival)
{
    bw_near near;
    locate(s, &c->local, s->rows);
    bw_kd_tree_ask(s->tree, s->rows,
                   (bw_query){neighbour_count(s), BW_USUAL_LEAVES, s->ratio, rival}, &near);
    const double square = near.count ? near.squares[0] : DBL_MAX;
    if (!(square > rival) || !bw_seems_to_meet_quantifiers(s->propagator, c->local.at))
        return false;
    memcpy(c->point, s->rows, s->tree->metric->stride * sizeof *c->point);
    const size_t index = (size_t)(c - s->candidates);
    double *column = block_of(s, index) + index % BW_BLOCK;
    for (size_t i = 0; i < s->tree->metric->count; i++)
        column[i * BW_BLOCK] = c->point[i];
    c->square = square;
    s->farthest = bw_max(square, s->farthest);
    aim(s, c, &near);
    return true;
}

bw_lanes bw_swarm_pick(const bw_swarm *s, bw_lanes among, int count, double sign)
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

/* The weights of all the other neighbours shrink by one factor, so no search is needed. */
static void take_as_nearest(const bw_swarm *s, bw_candidate *c, const double *sample, double square)
{
    const double others = weight_of(s->tree->metric, square, c->square);
    for (size_t i = 0; i < s->tree->metric->count; i++)
        c->away[i] = others * c->away[i] + (c->point[i] - sample[i]);
    c->square = square;
    c->push_share = BW_FIRST_PUSH_SHARE;
}

/* Every worker does this for every sample, so it must be quick. */
void bw_swarm_avoid(bw_swarm *s, const double *sample)
{
    alignas(BW_CACHE_LINE) double squares[BW_BLOCK];
    for (size_t first = 0; first < (size_t)s->size; first += BW_BLOCK)
        BW_EACH_LANE (k, s->scan->find_near(block_of(s, first), s->tree->metric->count, sample,
                                            s->farthest, squares) &
                             bw_first_lanes(s->size - (int)first)) {
            bw_candidate *c = &s->candidates[first + k];
            if (squares[k] < c->square)
                take_as_nearest(s, c, sample, squares[k]);
        }
}

bw_candidate *bw_swarm_best(bw_swarm *s)
{
    bw_candidate *best =
        &s->candidates[__builtin_ctzll(bw_swarm_pick(s, bw_first_lanes(s->size), 1, 1))];
    s->farthest = best->square;
    return best;
}

/* A point with no equation to solve is a solution itself. */
static bool prove(bw_swarm *s, bw_local *l, bw_box *sample)
{
    if (!bw_find_witness(l, &s->newton, s->propagator, sample))
        return false;
    sample->state = (bw_box_state){0};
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
    c->square = BW_NO_SOLUTION;
    if (!bw_local_project(l, s->propagator))
        return false;
    if ((s->has_newest = s->workspace.is_damped))
        bw_local_copy(&s->newest, l);
    const bool is_proved = prove(s, l, sample);
    s->unproved = is_proved ? 0 : s->unproved + 1;
    if (is_proved || s->unproved < PATIENCE)
        return is_proved;
    bw_initial_box(s->problem, sample);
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
    bw_candidate *c = bw_swarm_worst(s);
    c->square = BW_NO_SOLUTION;
    return bw_swarm_start(s, &c->local, box, NULL) && bw_local_project(&c->local, s->propagator) &&
           prove(s, &c->local, sample);
}
