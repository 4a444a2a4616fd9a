#include "core/local/restore.h"

/* Below this, rounding errors would swamp the system of a step. */
#define LEAST_DAMPING 1e-14
/* Along the constraints, rows must count for far more than the wanted step. */
#define TANGENT_DAMPING 1e-6
#define EXACT_TANGENT_DAMPING 1e-10
/* A row's weight recovers only by this factor a step. Otherwise an inequality that is flat here and
 * steep nearby, such as a limit on a sum of squares, would keep every step short. */
#define STEEPNESS_KEPT 0.8
/* Of a bound, against all the rows that read its variable. Stiffer bounds take more rounds. */
#define STIFFNESS 0.1

enum { MOST_ROUNDS = 6, MOST_EXACT_ROUNDS = 15, MOST_BACKJUMPS = 5, PATIENCE = 10 };

/* One search's progress. */
typedef struct {
    /* The damping is this times the sum of squared misses, so it fades near a solution, where the
     * steps become Newton's. No step is longer than 1 / (2 sqrt(caution)). */
    double caution;
    double promised; /* the gain that the rows predict for the step being tried */
    int backjumps;   /* from that step */
    double record;   /* the misses at the last clear gain */
    int idle;        /* steps since then */
} progress;

static bw_least_squares task_of(const bw_local *l)
{
    return (bw_least_squares){l->problem, l->rows, l->comparisons.count, l->stiffness};
}

/* Weighs each row so that its miss is about the distance to where it holds, or 1 if that is more.
 * It counts as no less steep than `kept` times what it was. */
static void weigh_rows(bw_local *l, double kept)
{
    for (bw_linear_row *row = l->rows; row < l->rows + l->comparisons.count; row++) {
        const double before = row->weight > 0 ? kept / row->weight : 0,
                     steepness = bw_max(bw_max(bw_row_norm(row), fabs(bw_row_miss(row))), before);
        row->weight = steepness > 1e-150 && steepness < 1e150 ? 1 / steepness : 0;
    }
}

static void weigh_rows_and_bounds(bw_local *l, double kept)
{
    weigh_rows(l, kept);
    for (size_t v = 0; v < l->problem->shape.variables; v++)
        l->stiffness[v] = 1e-8;
    for (const bw_linear_row *row = l->rows; row < l->rows + l->comparisons.count; row++)
        for (const bw_coefficient *c = row->first; c < row->end; c++)
            l->stiffness[c->variable] +=
                STIFFNESS * (row->weight * c->factor) * (row->weight * c->factor);
}

/* How far inside its room a variable is aimed, in its units. */
static double margin_of(const bw_local *l, size_t v)
{
    return bw_min(l->depth * (fabs(l->x[v]) + l->scales[v]), 0.25 * bw_width(l->room[v])) /
           l->scales[v];
}

static void frame_step(bw_local *l, double stride)
{
    bw_stepper *s = &l->workspace->stepper;
    bw_local_frame_step(l, stride);
    for (size_t v = 0; v < s->variables && l->depth > 0; v++) {
        const double margin = l->scales[v] > 0 ? margin_of(l, v) : 0;
        s->lo[v] += margin;
        s->hi[v] -= margin;
    }
}

static double squared_misses(bw_local *l)
{
    const bw_least_squares task = task_of(l);
    frame_step(l, 0);
    return bw_squared_misses(&task, &l->workspace->stepper);
}

/* A tolerance that is fine enough for a proof also asks for half of each margin. */
static bool has_arrived(const bw_local *l, double tolerance)
{
    const bool is_fine = tolerance < BW_ACCEPTABLE;
    bool is_there = l->violation <= tolerance && (l->has_margin || !is_fine);
    for (size_t v = 0; is_there && v < l->problem->shape.variables; v++) {
        const double outside = bw_max(bw_lo(l->room[v]) - l->x[v], l->x[v] - l->room[v].hi);
        is_there = !(l->scales[v] > 0) ||
                   outside <= (is_fine && l->depth > 0
                                   ? -0.5 * margin_of(l, v) * l->scales[v]
                                   : tolerance * (fabs(l->x[v]) + 1e-3 * l->scales[v]));
    }
    return is_there;
}

/* Moves the point into its room, and returns whether it was outside. */
static bool clip(bw_local *l)
{
    bool has_moved = false;
    for (size_t v = 0; v < l->problem->shape.variables; v++)
        if (l->scales[v] > 0 && !bw_is_subset(bw_point(l->x[v]), l->room[v])) {
            l->x[v] = bw_min(bw_max(l->x[v], bw_lo(l->room[v])), l->room[v].hi);
            has_moved = true;
        }
    return has_moved;
}

/* Takes the stepper's step. Returns its largest move, relative to the variable's size. */
static double move(bw_local *l)
{
    const double *step = l->workspace->stepper.step;
    double largest = 0;
    for (size_t v = 0; v < l->problem->shape.variables; v++) {
        l->last[v] = l->x[v];
        if (!(l->scales[v] > 0))
            continue;
        l->x[v] = bw_min(bw_max(l->x[v] + step[v] * l->scales[v], -1e300), 1e300);
        largest =
            bw_max(fabs(l->x[v] - l->last[v]) / (fabs(l->x[v]) + 1e-3 * l->scales[v]), largest);
    }
    return largest;
}

/* Returns the squared misses that the rows predict. */
static double plan_step(bw_local *l, double stride, double damping, int rounds)
{
    const bw_least_squares task = task_of(l);
    bw_workspace *w = l->workspace;
    w->damped_steps++;
    frame_step(l, stride);
    return bw_damped_step(&w->damper, &task, &w->stepper, damping, rounds);
}

/* Returns false if the search is stuck. */
static bool try_step(bw_local *l, progress *p)
{
    weigh_rows_and_bounds(l, p->record < INFINITY ? STEEPNESS_KEPT : 0);
    l->misses = squared_misses(l);
    p->backjumps = 0;
    p->idle = l->misses < 0.8 * p->record ? 0 : p->idle + 1;
    p->record = p->idle ? p->record : l->misses;
    if (p->idle >= PATIENCE)
        return false;
    p->promised =
        l->misses - plan_step(l, 0, bw_max(p->caution * l->misses, LEAST_DAMPING), MOST_ROUNDS);
    return p->promised > 0 && move(l) > 1e-15;
}

/* Keeps a step that gained, under the weights that it was planned with. Otherwise it goes most of
 * the way back, and returns false. */
static bool judge_step(bw_local *l, progress *p, bool is_defined)
{
    const double gain = is_defined ? l->misses - squared_misses(l) : -INFINITY;
    if (gain > 0) {
        const double share = gain / p->promised;
        if (!p->backjumps)
            p->caution = bw_max(p->caution * (share > 0.5 ? 0.25 : share > 0.25 ? 1 : 2), 1e-9);
        return true;
    }
    p->caution *= 4;
    p->backjumps++;
    if (is_defined)
        weigh_rows(l, 1);
    else if (clip(l)) /* a function is often undefined just past a bound */
        return false;
    for (size_t v = 0; v < l->problem->shape.variables; v++)
        l->x[v] = l->last[v] + 0.3 * (l->x[v] - l->last[v]);
    return false;
}

/* Leaves the searches as bw_locals_restore promises, and returns those that are defined. */
static bw_lanes conclude(bw_local *const *locals, bw_propagator *p, bw_lanes lanes, bw_lanes stale)
{
    BW_EACH_LANE (i, lanes)
        stale |= (bw_lanes)clip(locals[i]) << i;
    const bw_lanes defined = (lanes & ~stale) | bw_locals_linearise(locals, p, stale);
    BW_EACH_LANE (i, lanes)
        locals[i]->misses = INFINITY;
    BW_EACH_LANE (i, defined) {
        weigh_rows_and_bounds(locals[i], 0);
        locals[i]->misses = squared_misses(locals[i]);
    }
    return defined;
}

bw_lanes bw_locals_restore(bw_local *const *locals, bw_propagator *p, bw_lanes lanes,
                           int most_steps, double tolerance)
{
    progress all[BW_BATCH];
    BW_EACH_LANE (i, lanes)
        all[i] = (progress){1, .record = INFINITY};
    bw_lanes ready = bw_locals_linearise(locals, p, lanes), stale = lanes & ~ready, solved = 0;
    for (bw_lanes trying = 0; ready | trying; most_steps--) {
        BW_EACH_LANE (i, ready)
            if (has_arrived(locals[i], tolerance))
                solved |= bw_lane((int)i);
            else if (most_steps > 0 && !bw_is_due(&locals[i]->workspace->interrupt) &&
                     try_step(locals[i], &all[i]))
                trying |= bw_lane((int)i);
        const bw_lanes defined = bw_locals_linearise(locals, p, trying);
        ready = 0;
        BW_EACH_LANE (i, trying) {
            bw_local *l = locals[i];
            if (judge_step(l, &all[i], defined >> i & 1)) {
                ready |= bw_lane((int)i);
            } else if (all[i].backjumps > MOST_BACKJUMPS) {
                memcpy(l->x, l->last, l->problem->shape.variables * sizeof *l->x);
                stale |= bw_lane((int)i);
            }
        }
        trying &= ~(ready | stale);
    }
    return solved & conclude(locals, p, lanes, stale);
}

bool bw_local_restore(bw_local *l, bw_propagator *p)
{
    enum { MOST_STEPS = 200 };
    if (bw_locals_restore(&l, p, 1, MOST_STEPS, BW_CONVERGED))
        return true;
    const bw_local before = *l;
    if (l->depth > 0 || l->is_centred) {
        l->depth = 0;
        l->is_centred = false;
        bw_locals_restore(&l, p, 1, MOST_STEPS, BW_CONVERGED);
        l->depth = before.depth;
        l->is_centred = before.is_centred;
    }
    return l->misses < INFINITY && l->violation <= BW_ACCEPTABLE;
}

double bw_local_tangent_step(bw_local *l, double stride, bool is_exact)
{
    weigh_rows_and_bounds(l, 0);
    const double predicted = is_exact
                                 ? plan_step(l, stride, EXACT_TANGENT_DAMPING, MOST_EXACT_ROUNDS)
                                 : plan_step(l, stride, TANGENT_DAMPING, MOST_ROUNDS);
    return predicted < INFINITY ? move(l) : 0;
}
