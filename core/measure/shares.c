#include "core/measure/shares.h"

#include <stdlib.h>

#include "core/measure/expansion.h"
#include "core/problem/logic.h"
#include "core/quantifier/workspace.h"

bool bw_share_finder_init(bw_share_finder *f, const bw_propagator *p)
{
    const bw_problem *problem = p->problem;
    const bw_shape *shape = &problem->shape;
    *f = (bw_share_finder){
        bw_allocate_lazily(shape->comparisons * BW_BATCH, sizeof *f->shares),
        bw_allocate_lazily(shape->variables * BW_BATCH, sizeof *f->scores),
        .at_centres = bw_allocate_lazily((size_t)p->output_lanes * problem->most_outputs,
                                         sizeof *f->at_centres),
        bw_allocate_lazily((size_t)p->output_lanes * problem->most_outputs, sizeof *f->curvatures),
        .centres = bw_batch_create(shape)};
    size_t terms = 0;
    for (size_t i = 0; i < problem->model->quantifiers.count; i++)
        terms = problem->quantified[i].count.terms.count > terms
                    ? problem->quantified[i].count.terms.count
                    : terms;
    f->bounds = bw_allocate_lazily(2 * terms, sizeof *f->bounds);
    f->bodies = bw_allocate(problem->bodies.count, sizeof *f->bodies);
    bool ok = f->shares && f->scores && f->at_centres && f->curvatures && f->centres && f->bounds &&
              f->bodies;
    for (; ok && f->body_count < problem->bodies.count; f->body_count++)
        ok =
            bw_share_finder_init(&f->bodies[f->body_count], &p->quantifiers->bodies[f->body_count]);
    return ok;
}

void bw_share_finder_free(bw_share_finder *f)
{
    for (size_t i = 0; i < f->body_count; i++)
        bw_share_finder_free(&f->bodies[i]);
    free(f->bodies);
    free(f->bounds);
    free(f->shares);
    free(f->scores);
    free(f->at_centres);
    free(f->curvatures);
    free(f->centres);
}

/* Some boxes of a batch, packed. */
typedef struct {
    bw_box *boxes[BW_BATCH], *centres[BW_BATCH];
    int lanes[BW_BATCH], count;
} group;

static bw_lanes evaluate(bw_propagator *p, const bw_tape *tape, bw_box *const *boxes,
                         bw_lanes lanes, bw_interval *outputs)
{
    if (!lanes || bw_is_interrupted(p, tape->code.count))
        return 0;
    return lanes & ~p->problem->kernel->evaluate(&p->scratch, tape, boxes, lanes, outputs).rough;
}

static void add_share(bw_share_finder *f, bw_expansion x, const group *g, size_t i, bw_lanes alone)
{
    const size_t lane = (size_t)g->lanes[i];
    x.box = g->boxes[i];
    x.centre = g->centres[i];
    x.is_alone = alone >> lane & 1;
    f->shares[x.comparison * BW_BATCH + lane] =
        bw_share_of_comparison(&x, f->scores + lane * x.problem->shape.variables);
}

/* Taylor's form where it holds, and else the mean-value form. */
static void expand(bw_share_finder *f, bw_propagator *p, size_t c, const group *g, bw_lanes bounded,
                   bw_lanes alone)
{
    const bw_problem *problem = p->problem;
    const bw_hessian *hessian = &problem->hessians[c];
    bw_lanes smooth =
        hessian->gradient.rows ? evaluate(p, &hessian->tape, g->boxes, bounded, f->curvatures) : 0;
    smooth = evaluate(p, &hessian->gradient.slopes, g->centres, smooth, p->outputs);
    BW_EACH_LANE (i, smooth) {
        const bw_interval *slopes = p->outputs + i * hessian->gradient.slopes.outputs.count;
        add_share(f,
                  (bw_expansion){problem,
                                 c,
                                 {&hessian->gradient, 0},
                                 .at_centre = slopes[0],
                                 .slopes = slopes,
                                 .curvatures = f->curvatures + i * hessian->tape.outputs.count},
                  g, i, alone);
    }

    const bw_row_place place = problem->derivatives.places[c];
    const bw_jacobian *jacobian = place.jacobian;
    bw_lanes continuous = 0;
    if (jacobian) {
        continuous = evaluate(p, &jacobian->slopes, g->boxes, bounded & ~smooth, p->outputs);
        continuous = evaluate(p, &jacobian->values, g->centres, continuous, f->at_centres);
    }
    BW_EACH_LANE (i, bw_first_lanes(g->count) & ~smooth) {
        bw_expansion x = {problem, c, .place = place};
        if (jacobian && continuous >> i & 1) {
            x.slopes = p->outputs + i * jacobian->slopes.outputs.count;
            x.at_centre = f->at_centres[i * jacobian->rows + place.row];
        }
        add_share(f, x, g, i, alone);
    }
}

static void find_shares_of(bw_share_finder *f, bw_propagator *p, size_t c, bw_box *const *boxes,
                           bw_lanes waiting, bw_lanes bounded, bw_lanes alone)
{
    while (waiting) {
        group g;
        g.count = bw_next_group(p, boxes, &waiting, g.boxes, g.lanes);
        bw_lanes usable = 0;
        for (int i = 0; i < g.count; i++) {
            g.centres[i] = f->centres[g.lanes[i]];
            usable |= (bounded >> g.lanes[i] & 1) << i;
        }
        expand(f, p, c, &g, usable, alone);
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
        const bool is_paired =
            problem->conditions[c].opens_range && bw_box_is_live(&problem->shape, box, c + 1);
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
                    bw_lanes crowded, bw_interval *shares)
{
    const bw_shape *shape = &p->problem->shape;
    bw_lanes bounded = 0, alone = 0;
    memset(f->futility, 0, sizeof f->futility);
    BW_EACH_LANE (lane, lanes) {
        bounded |= (bw_lanes)bw_box_centre(shape, f->centres[lane], boxes[lane]) << lane;
        memset(f->scores + lane * shape->variables, 0, shape->variables * sizeof *f->scores);
        int live = 0;
        for (size_t i = 0; i < shape->words; i++)
            live += bw_lane_count(bw_box_live(shape, boxes[lane])[i]);
        alone |= (bw_lanes)(live == 1) << lane & ~crowded;
    }
    const bw_binding *binding = bw_enter_binding(p, boxes, lanes);
    for (const uint32_t *c = binding->live.at; c < bw_past_live(binding); c++) {
        bw_lanes live = binding->binds[*c];
        BW_EACH_LANE (lane, p->problem->choice_depth ? lanes : 0)
            live |= (bw_lanes)bw_box_is_live(shape, boxes[lane], *c) << lane;
        if (p->problem->conditions[*c].quantified)
            bw_find_quantified_shares(f, p, *c, boxes, live, alone);
        else
            find_shares_of(f, p, *c, boxes, live, bounded, alone);
    }
    bw_leave_frame(p);
    BW_EACH_LANE (lane, lanes)
        shares[lane] = share_of_branch(f, p->problem, boxes[lane], lane, BW_TRUNK);
}
