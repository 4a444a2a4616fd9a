#include "core/contract/choice.h"

#include "core/problem/logic.h"

/* One descent through a choice. `owners` are the boxes whose live bits count; the intervals that
 * are narrowed may be those of copies, made under the alternatives further out. */
typedef struct {
    bw_propagator *p;
    const bw_problem *problem;
    bw_box *const *owners;
    bool narrows, may_drop;
} descent;

static void copy_variables(const bw_indices *variables, bw_box *const *to, bw_box *const *from,
                           bw_lanes lanes)
{
    BW_EACH_LANE (lane, lanes)
        for (size_t i = 0; i < variables->count; i++)
            to[lane]->x[variables->at[i]] = from[lane]->x[variables->at[i]];
}

/* In the lanes outside `joined`, the hull starts here. */
static void join(const bw_indices *variables, bw_box *const *hulls, bw_box *const *parts,
                 bw_lanes lanes, bw_lanes joined)
{
    copy_variables(variables, hulls, parts, lanes & ~joined);
    BW_EACH_LANE (lane, lanes & joined)
        for (size_t i = 0; i < variables->count; i++) {
            bw_interval *x = &hulls[lane]->x[variables->at[i]];
            *x = bw_hull(*x, parts[lane]->x[variables->at[i]]);
        }
}

static bw_lanes lanes_with(const descent *d, size_t comparison, bw_lanes lanes)
{
    bw_lanes live = 0;
    BW_EACH_LANE (lane, lanes)
        live |= (bw_lanes)bw_box_is_live(&d->problem->shape, d->owners[lane], comparison) << lane;
    return live;
}

static bw_lanes alive_in(const descent *d, uint32_t branch, bw_lanes lanes)
{
    return bw_alive_lanes(&d->problem->shape, d->owners, lanes,
                          &d->problem->model->branches.at[branch]);
}

static uint32_t next_alternative(const descent *d, uint32_t choice, uint32_t after, bw_lanes lanes)
{
    return bw_next_alternative(d->problem->model, &d->problem->shape, d->owners, lanes, choice,
                               after);
}

static bw_lanes narrow_choice(const descent *d, uint32_t choice, bw_box *const *boxes,
                              bw_lanes lanes, bool is_whole, int depth);

/* Returns the lanes that it refuted. A comparison is settled only by a verdict on the whole of its
 * owner: what holds on a copy may do so because the comparison itself narrowed the copy. */
static bw_lanes pass_over(const descent *d, uint32_t alternative, bw_box *const *boxes,
                          bw_lanes lanes, bool is_whole, int depth)
{
    const bw_problem *problem = d->problem;
    bw_lanes left = lanes;
    bool is_idempotent;
    BW_EACH_OWN (c, problem->model, alternative) {
        const bw_lanes due = lanes_with(d, c, left);
        if (!due)
            continue;
        const bw_verdict verdict =
            bw_apply(d->p, d->narrows ? bw_revise_hull : bw_judge, c, boxes, due, &is_idempotent);
        left &= ~verdict.refuted;
        if (is_whole && verdict.entailed)
            bw_problem_settle(problem, c, d->owners, verdict.entailed);
    }
    BW_EACH_BRANCH (choice, problem->model, alternative)
        left &= ~narrow_choice(d, choice, boxes, alive_in(d, choice, left), is_whole, depth + 1);
    return lanes & ~left;
}

static bw_lanes narrow_alternative(const descent *d, uint32_t alternative, bw_box *const *boxes,
                                   bw_lanes lanes, bool is_whole, int depth)
{
    const bw_branch *branch = &d->problem->model->branches.at[alternative];
    if (branch->past - branch->first == 1 || !d->narrows)
        return pass_over(d, alternative, boxes, lanes, is_whole, depth);
    descent judging = *d;
    judging.narrows = false;
    bw_lanes refuted = is_whole ? pass_over(&judging, alternative, boxes, lanes, true, depth) : 0;
    /* Twice at the top only, or the work would double with each level. */
    for (int pass = depth ? 1 : 0; pass < 2; pass++)
        refuted |= pass_over(d, alternative, boxes, lanes & ~refuted, false, depth);
    return refuted;
}

/* Records the values of the choice's discrete variables that an alternative leaves. */
static void note_values(const descent *d, const bw_indices *variables, bw_box *const *hulls,
                        bw_box *const *parts, bw_lanes lanes, bw_lanes joined)
{
    const bw_shape *shape = &d->problem->shape;
    for (size_t i = 0; i < variables->count; i++) {
        const bw_discrete *discrete = d->problem->discrete_of[variables->at[i]];
        BW_EACH_LANE (lane, discrete && discrete->hole_word != BW_NO_HOLES ? lanes : 0) {
            bw_bits *holes = bw_holes(shape, discrete, hulls[lane]);
            *holes = (joined >> lane & 1 ? *holes : ~(uint64_t)0) &
                     ~bw_bits_of(bw_places_in(discrete, parts[lane]->x[discrete->variable]));
        }
    }
}

/* Leaves the hull in p->hulls[depth]. Returns the lanes that have one: the choice is neither
 * refuted nor settled there. */
static bw_lanes find_hull(const descent *d, uint32_t choice, bw_box *const *boxes, bw_lanes lanes,
                          bool is_whole, int depth)
{
    const bw_problem *problem = d->problem;
    const bw_indices *variables = &problem->choice_variables[choice];
    bw_box *const *parts = d->narrows ? d->p->parts[depth] : boxes, *const *hulls =
                                                                        d->p->hulls[depth];
    bw_lanes joined = 0, holds = 0;
    for (uint32_t a = 0; (a = next_alternative(d, choice, a, lanes & ~holds));) {
        const bw_lanes alive = alive_in(d, a, lanes & ~holds);
        if (!alive)
            continue;
        copy_variables(variables, parts, boxes, d->narrows ? alive : 0);
        const bw_lanes refuted = narrow_alternative(d, a, parts, alive, is_whole, depth);
        holds |= is_whole ? alive & ~refuted & ~alive_in(d, a, alive) : 0;
        BW_EACH_LANE (lane, d->may_drop ? refuted : 0)
            bw_drop(&problem->shape, d->owners[lane], &problem->model->branches.at[a]);
        if (d->narrows)
            join(variables, hulls, parts, alive & ~refuted, joined);
        if (d->narrows && depth == 0 && problem->shape.hole_words)
            note_values(d, variables, hulls, parts, alive & ~refuted, joined);
        joined |= alive & ~refuted;
    }
    return joined;
}

static bw_lanes narrow_choice(const descent *d, uint32_t choice, bw_box *const *boxes,
                              bw_lanes lanes, bool is_whole, int depth)
{
    const bw_lanes left = lanes ? find_hull(d, choice, boxes, lanes, is_whole, depth) : 0;
    if (d->narrows)
        copy_variables(&d->problem->choice_variables[choice], boxes, d->p->hulls[depth], left);
    return lanes & ~left;
}

/* Returns the lanes in which the variable shrank enough to matter. */
static bw_lanes adopt(bw_propagator *p, uint32_t v, bw_box *const *boxes, bw_lanes lanes)
{
    const bw_shape *shape = &p->problem->shape;
    const bw_discrete *discrete = p->problem->discrete_of[v];
    bw_lanes shrunk = 0;
    BW_EACH_LANE (lane, lanes) {
        const bw_box *hull = p->hulls[0][lane];
        bw_box *box = boxes[lane];
        shrunk |=
            (bw_lanes)(bw_capped_width(hull->x[v]) < BW_WAKE_BELOW * bw_capped_width(box->x[v]))
            << lane;
        box->x[v] = hull->x[v];
        if (discrete && discrete->hole_word != BW_NO_HOLES)
            *bw_holes(shape, discrete, box) |= *bw_holes(shape, discrete, hull);
    }
    return shrunk;
}

bw_lanes bw_revise_choice(bw_propagator *p, bw_reviser *revise, uint32_t choice,
                          bw_box *const *boxes, bw_lanes lanes, bw_lanes *changed)
{
    const bw_problem *problem = p->problem;
    const bw_branch *branch = &problem->model->branches.at[choice];
    const descent d = {p, problem, boxes, revise != bw_judge, true};
    const bw_lanes left = find_hull(&d, choice, boxes, lanes, true, 0);
    bw_lanes once = 0, twice = 0;
    for (uint32_t a = 0; (a = next_alternative(&d, choice, a, left & ~twice));) {
        const bw_lanes alive = alive_in(&d, a, left & ~twice);
        twice |= once & alive;
        once |= alive;
    }
    /* The last alternative is left stale, for propagation to take up as plain comparisons. */
    for (const uint32_t *c = bw_first_listed(&p->listed, branch);
         c < p->listed.at + p->listed.count && *c < branch->past; c++)
        p->stale[*c] = (p->stale[*c] & ~lanes) | (once & ~twice);
    *changed |= once & ~twice;
    const bw_indices *variables = &problem->choice_variables[choice];
    for (size_t i = 0; d.narrows && i < variables->count; i++) {
        const bw_lanes shrunk = adopt(p, variables->at[i], boxes, once);
        if (shrunk)
            bw_wake_live_readers(p, variables->at[i], shrunk);
        *changed |= shrunk;
    }
    return lanes & ~left;
}

bw_box *const *bw_contract_alternative(bw_propagator *p, uint32_t alternative, bw_box *const *boxes,
                                       bw_lanes *lanes)
{
    const bw_problem *problem = p->problem;
    const descent d = {p, problem, boxes, true, false};
    *lanes = alive_in(&d, alternative, *lanes);
    copy_variables(&problem->choice_variables[problem->model->branches.at[alternative].parent],
                   p->parts[0], boxes, *lanes);
    if (*lanes)
        *lanes &= ~narrow_alternative(&d, alternative, p->parts[0], *lanes, false, 0);
    return p->parts[0];
}

/* Returns the lanes that have no violator. An undefined point is one, and narrowing would lose
 * it, so there the box stays whole; so it does for an equation, which nearly all points violate. */
static bw_lanes violate_comparison(const descent *d, const bw_indices *variables, size_t c,
                                   bw_box *const *boxes, bw_box *const *parts, bw_lanes lanes)
{
    const bw_condition *condition = &d->problem->conditions[c];
    copy_variables(variables, parts, boxes, lanes);
    if (condition->is_equation || !lanes)
        return 0;
    const bw_revision negated = {&condition->tape, &condition->negation, parts, parts, 0};
    const bw_verdict verdict = d->problem->kernel->revise(&d->p->scratch, &negated, lanes);
    copy_variables(variables, parts, boxes, verdict.doubtful);
    return verdict.refuted & ~verdict.doubtful;
}

/* A violator of a choice violates each alternative, and so something in each. */
static bw_lanes violate_choice(const descent *d, uint32_t choice, bw_box *const *boxes,
                               bw_lanes lanes, int depth)
{
    const bw_model *model = d->problem->model;
    const bw_indices *variables = &d->problem->choice_variables[choice];
    bw_box *const *parts = d->p->parts[depth], *const *hulls = d->p->hulls[depth];
    bw_lanes holds = 0;
    for (uint32_t a = 0; (a = next_alternative(d, choice, a, lanes & ~holds));) {
        const bw_lanes alive = alive_in(d, a, lanes & ~holds);
        bw_lanes joined = 0;
        BW_EACH_OWN (c, model, a) {
            bw_lanes due = lanes_with(d, c, alive);
            due &= ~violate_comparison(d, variables, c, boxes, parts, due);
            join(variables, hulls, parts, due, joined);
            joined |= due;
        }
        BW_EACH_BRANCH (inner, model, a) {
            bw_lanes due = alive_in(d, inner, alive);
            copy_variables(variables, parts, boxes, due);
            due &= ~violate_choice(d, inner, parts, due, depth + 1);
            join(variables, hulls, parts, due, joined);
            joined |= due;
        }
        copy_variables(variables, boxes, hulls, joined);
        holds |= alive & ~joined;
    }
    return holds;
}

bw_lanes bw_narrow_to_violators(bw_propagator *p, uint32_t choice, bw_box *const *boxes,
                                bw_lanes lanes)
{
    return violate_choice(&(descent){p, p->problem, .owners = boxes}, choice, boxes, lanes, 0);
}
