#include "core/measure/shares.h"

#include <stdlib.h>

#include "core/measure/plane.h"
#include "core/problem/logic.h"

extern double TUNE_A, TUNE_B, TUNE_C;
double TUNE_A = 1, TUNE_B = 2, TUNE_C = 1;
__attribute__((constructor)) static void tune(void){ if (getenv("TA")) TUNE_A=atof(getenv("TA")); if (getenv("TB")) TUNE_B=atof(getenv("TB")); if (getenv("TC")) TUNE_C=atof(getenv("TC")); }
bool bw_share_finder_init(bw_share_finder *f, const bw_propagator *p)
{
    const bw_problem *problem = p->problem;
    const bw_shape *shape = &problem->shape;
    *f = (bw_share_finder){
        bw_allocate_lazily(shape->comparisons * BW_BATCH, sizeof *f->shares),
        bw_allocate_lazily(shape->variables * BW_BATCH, sizeof *f->scores),
        bw_allocate_lazily((size_t)p->output_lanes * problem->most_outputs, sizeof *f->at_centres),
        bw_batch_create(shape)};
    return f->shares && f->scores && f->at_centres && f->centres;
}

void bw_share_finder_free(bw_share_finder *f)
{
    free(f->shares);
    free(f->scores);
    free(f->at_centres);
    free(f->centres);
}

/* One comparison over one box. */
typedef struct {
    const bw_problem *problem;
    const bw_condition *condition;
    bw_row_place place;
    const bw_box *box, *centre;
    const bw_interval *slopes;
    bw_interval at_centre;
    double *scores;
} expansion;

/* Where nothing is known of the slopes: by the widths, as shares of those of the domains. */
static bw_interval score_by_width(const expansion *x)
{
    const bw_indices *read = &x->condition->tape.variables;
    for (const uint32_t *v = read->at; v < read->at + read->count; v++) {
        const double width = bw_width(x->box->x[*v]),
                     whole = bw_width(x->problem->model->variables.at[*v].domain);
        x->scores[*v] += DBL_MIN + (width == INFINITY ? 1e9 : width / (whole < BW_HUGE ? whole + DBL_MIN : 1 + width));
    }
    return bw_between(0, 1);
}

/* Such a function that is not constant is 0 only on a set with no volume. */
static bool is_analytic(const bw_tape *tape)
{
    for (size_t i = 0; i < tape->code.count; i++) {
        const bw_op op = tape->code.at[i].op;
        if (bw_ops[op].jumps || op == BW_ABS || op == BW_MIN || op == BW_MAX || op == BW_CHI ||
            op == BW_SQRT || op == BW_CBRT || op == BW_POW || op == BW_ASIN || op == BW_ACOS ||
            op == BW_ACOSH)
            return false;
    }
    return true;
}

/* For an equation that is defined and continuous on the box. It has one root at most on each line
 * along which it is monotone. */
static bool has_no_volume(const expansion *x)
{
    bool has_discretes = false;
    BW_EACH_SLOPE (entry, x->place.jacobian, x->place.row) {
        const bool is_discrete = x->problem->discrete_of[entry->variable];
        if (!is_discrete && !bw_has_zero(bw_slope(entry, x->slopes)))
            return true;
        has_discretes |= is_discrete && !bw_is_point(x->box->x[entry->variable]);
    }
    return !has_discretes && bw_is_empty(bw_meet(x->at_centre, x->condition->target.possible)) &&
           is_analytic(&x->condition->tape);
}

/* With r the radius about the centre, x - c is 2 r u for a uniform u, but for 2 r - width. */
static bw_interval find_share(const expansion *x, bool is_alone)
{
    const bw_target *target = &x->condition->target;
    if (x->condition->is_equation && has_no_volume(x))
        return bw_point(0);
    bw_plane plane = {.count = 0};
    double linear = 0;
    BW_EACH_SLOPE (entry, x->place.jacobian, x->place.row) {
        const bw_interval slope = bw_slope(entry, x->slopes), side = x->box->x[entry->variable];
        if (!bw_is_bounded(slope))
            return score_by_width(x);
        const double middle = x->problem->discrete_of[entry->variable] ? 0 : bw_middle(slope),
                     radius = bw_radius_about(side, x->centre->x[entry->variable].hi),
                     length = 2 * radius * fabs(middle);
        plane.error += bw_radius_about(slope, middle) * radius + 0x1p-51 * length +
                       fabs(middle) * (2 * radius + (-side.hi - side.neg_lo));
        linear += 0.5 * length;
        bw_plane_add_side(&plane, length);
    }
    if (!(linear + plane.error < 1e280) || !bw_is_bounded(x->at_centre))
        return score_by_width(x);
    bw_plane_finish(&plane);
    /* The plane is symmetric, so one function bounds the shares on both of its sides. */
    const bw_interval room = bw_sub(target->possible, x->at_centre);
    const double below = room.hi < INFINITY ? bw_plane_share_below(&plane, room.hi) : 1,
                 above = room.neg_lo < INFINITY ? bw_plane_share_below(&plane, room.neg_lo) : 1,
                 miss = x->condition->is_equation ? 1
                        : target->certain.hi < INFINITY
                            ? bw_plane_share_below(&plane, x->at_centre.hi - target->certain.hi)
                            : bw_plane_share_below(&plane, x->at_centre.neg_lo - target->certain.neg_lo);
    const bw_interval share = {miss - 1, bw_max(below - 1 + above, 0)};
    /* Alone, a comparison is uncertain only by its bend. Where several cut a box, so is their overlap. */
    const double weight = (bw_width(share) + (is_alone ? 0 : TUNE_A * miss * share.hi)) / (linear + plane.error + DBL_MIN),
                 by_bend = is_alone ? (linear + plane.error) / (plane.error + DBL_MIN) : TUNE_B;
    BW_EACH_SLOPE (entry, x->place.jacobian, x->place.row) {
        const bw_interval slope = bw_slope(entry, x->slopes);
        const double score = weight * bw_width(x->box->x[entry->variable]) *
                             (by_bend * bw_width(slope) + TUNE_C * bw_magnitude(slope));
        x->scores[entry->variable] += DBL_MIN + bw_max(score, 0);
    }
    return share;
}

static void find_shares_of(bw_share_finder *f, bw_propagator *p, size_t c, bw_box *const *boxes,
                           bw_lanes waiting, bw_lanes bounded, bw_lanes alone)
{
    const bw_problem *problem = p->problem;
    const bw_row_place place = problem->derivatives.places[c];
    const bw_jacobian *jacobian = place.jacobian;
    while (waiting) {
        bw_box *group[BW_BATCH], *centres[BW_BATCH];
        int lanes[BW_BATCH], count = bw_next_group(p, boxes, &waiting, group, lanes);
        bw_lanes usable = 0;
        for (int i = 0; i < count; i++) {
            centres[i] = f->centres[lanes[i]];
            usable |= (bounded >> lanes[i] & (jacobian != NULL)) << i;
        }
        if (usable && !bw_is_interrupted(p, jacobian->slopes.code.count))
            usable &= ~(problem->kernel->evaluate(&p->scratch, &jacobian->slopes, group, usable, p->outputs).rough |
                        problem->kernel->evaluate(&p->scratch, &jacobian->values, centres, usable, f->at_centres).rough);
        for (int i = 0; i < count; i++) {
            expansion x = {problem, &problem->conditions[c], place, group[i], centres[i],
                           .scores = f->scores + (size_t)lanes[i] * problem->shape.variables};
            const bool has_slopes = usable >> i & 1 && !p->was_interrupted;
            if (has_slopes) {
                x.slopes = p->outputs + (size_t)i * jacobian->slopes.outputs.count;
                x.at_centre = f->at_centres[(size_t)i * jacobian->rows + place.row];
            }
            f->shares[c * BW_BATCH + (size_t)lanes[i]] =
                has_slopes ? find_share(&x, alone >> lanes[i] & 1) : score_by_width(&x);
        }
    }
}

/* Two comparisons that bound one expression from both sides are never violated together, unless
 * they are never met together. */
static bw_interval share_of_branch(const bw_share_finder *f, const bw_problem *problem,
                                   const bw_box *box, size_t lane, uint32_t branch)
{
    const bw_model *model = problem->model;
    const bool is_choice = model->branches.at[branch].is_choice;
    bw_interval all = bw_point(!is_choice);
    BW_EACH_OWN (c, model, branch) {
        if (!bw_box_is_live(&problem->shape, box, c))
            continue;
        const bw_interval *own = &f->shares[(size_t)c * BW_BATCH + lane];
        const bool is_paired = problem->conditions[c].opens_range && bw_box_is_live(&problem->shape, box, c + 1);
        all = (bw_interval){all.neg_lo + (1 + own->neg_lo),
                            bw_min(is_paired ? own->hi - 1 + own[BW_BATCH].hi : own->hi, all.hi)};
    }
    BW_EACH_BRANCH (child, model, branch) {
        if (!bw_is_alive(&problem->shape, box, &model->branches.at[child]))
            continue;
        const bw_interval own = share_of_branch(f, problem, box, lane, child);
        all = is_choice ? (bw_interval){bw_min(own.neg_lo, all.neg_lo), all.hi + own.hi}
                        : (bw_interval){all.neg_lo + (1 + own.neg_lo), bw_min(own.hi, all.hi)};
    }
    return (bw_interval){bw_min(all.neg_lo, 0), bw_min(bw_max(all.hi, 0), 1)};
}

void bw_find_shares(bw_share_finder *f, bw_propagator *p, bw_box *const *boxes, bw_lanes lanes,
                    bw_interval *shares)
{
    const bw_shape *shape = &p->problem->shape;
    bw_lanes bounded = 0, alone = 0;
    BW_EACH_LANE (lane, lanes) {
        bounded |= (bw_lanes)bw_box_centre(shape, f->centres[lane], boxes[lane]) << lane;
        memset(f->scores + lane * shape->variables, 0, shape->variables * sizeof *f->scores);
        int live = 0;
        for (size_t i = 0; i < shape->words; i++)
            live += bw_lane_count(bw_box_live(shape, boxes[lane])[i]);
        alone |= (bw_lanes)(live == 1) << lane;
    }
    const bw_binding *binding = bw_enter_binding(p, boxes, lanes);
    for (const uint32_t *c = binding->live.at; c < bw_past_live(binding); c++) {
        bw_lanes live = binding->binds[*c];
        BW_EACH_LANE (lane, p->problem->choice_depth ? lanes : 0)
            live |= (bw_lanes)bw_box_is_live(shape, boxes[lane], *c) << lane;
        find_shares_of(f, p, *c, boxes, live, bounded, alone);
    }
    bw_leave_frame(p);
    BW_EACH_LANE (lane, lanes)
        shares[lane] = share_of_branch(f, p->problem, boxes[lane], lane, BW_TRUNK);
}
