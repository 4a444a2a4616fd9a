/* Moving candidates along the constraints, away from the samples. */
#include "strategies/sample/candidates.h"

#define LEAST_PUSH_SHARE 0.02

/* The effort for one round. Twice as much spreads a sphere's samples 2% better. */
enum { PUSHED = 4, PUSHES = 2 };

/* Along the constraints, by `push_share` times the distance. Returns false if they leave no way. */
static bool take_push(bw_swarm *s, bw_candidate *c)
{
    const bw_metric *metric = s->tree->metric;
    bw_local *l = &c->local;
    const size_t n = s->problem->shape.variables;
    const double wanted = c->push_share * sqrt(c->square);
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
    if (s->workspace.is_damped)
        return true;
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
    enum { MOST_STEPS = 5, MOST_DAMPED_STEPS = 12 };
    bw_lanes stale = 0, moved = 0;
    BW_EACH_LANE (i, lanes)
        stale |= (bw_lanes)!s->candidates[i].has_rows << i;
    lanes &= ~stale | bw_locals_linearise(s->locals, s->propagator, stale);
    BW_EACH_LANE (i, lanes) {
        bw_candidate *c = &s->candidates[i];
        if (take_push(s, c))
            moved |= bw_lane((int)i);
        else
            c->push_share = 0;
    }
    const bw_lanes solved =
        s->workspace.is_damped
            ? bw_locals_converge(s->locals, s->propagator, moved, MOST_DAMPED_STEPS, BW_ROUGHLY)
            : bw_locals_converge(s->locals, s->propagator, moved, MOST_STEPS, 1e-3);
    BW_EACH_LANE (i, moved) {
        bw_candidate *c = &s->candidates[i];
        const bool gains = solved >> i & 1 && bw_swarm_accept_move(s, c, c->square);
        if (!gains)
            memcpy(c->local.x, c->local.best, s->problem->shape.variables * sizeof(double));
        c->has_rows = gains;
        c->push_share *= gains ? 0.9 : 0.4;
    }
}

void bw_swarm_push(bw_swarm *s)
{
    const int rounds = s->workspace.is_damped ? 1 : PUSHES;
    for (int round = 0; !bw_kd_tree_is_empty(s->tree) && round < rounds; round++) {
        bw_lanes eager = 0;
        for (int i = 0; i < s->size; i++)
            eager |= (bw_lanes)(s->candidates[i].square > 0 &&
                                s->candidates[i].push_share > LEAST_PUSH_SHARE)
                     << i;
        push_once(s, bw_swarm_pick(s, eager, PUSHED, 1));
    }
}
