/* The separator of a choice: the `or` of its alternatives. Its solutions lie in the hull of theirs
 * (constructive disjunction), and its violators are what all of them leave in turn. The same boxes
 * go through the kernel once for each alternative that is alive in them. */
#include "core/contract/separator.h"

/* A walk over the alternatives that are alive, which gathers their verdicts. */
typedef struct {
    bw_descent below;
    uint32_t choice;
    bw_lanes lanes;
    bw_subformula alternative; /* the current one */
    bw_lanes alive;            /* where that is, and no earlier one has been found to hold */
    bw_verdict all;            /* on the `or` of the earlier ones */
} walk;

static walk walk_over(const bw_descent *d, uint32_t choice, bw_lanes lanes)
{
    walk w = {*d, choice, lanes, .all.refuted = lanes};
    w.below.depth++;
    return w;
}

static inline bool advance(walk *w)
{
    const bw_problem *problem = w->below.propagator->problem;
    const bw_lanes lanes = w->lanes & ~w->all.entailed;
    for (uint32_t a = w->alternative.index;
         (a = bw_next_alternative(problem->model, &problem->shape, w->below.owners, lanes,
                                  w->choice, a));) {
        w->alternative = (bw_subformula){BW_SUBFORMULA_AND, a};
        if ((w->alive = bw_subformula_alive(problem, w->alternative, w->below.owners, lanes)))
            return true;
    }
    return false;
}

/* Takes in the verdict on the current alternative. Returns the lanes that it leaves undecided. */
static inline bw_lanes gather(walk *w, bw_verdict own)
{
    const bw_problem *problem = w->below.propagator->problem;
    BW_EACH_LANE (lane, w->below.may_drop ? own.refuted : 0)
        bw_drop(&problem->shape, w->below.owners[lane],
                &problem->model->branches.at[w->alternative.index]);
    w->all.refuted &= ~w->alive | own.refuted;
    w->all.entailed |= own.entailed;
    w->all.doubtful = (w->all.doubtful | own.doubtful) & ~own.entailed;
    return w->alive & ~own.refuted & ~own.entailed;
}

static bw_verdict judge(const bw_descent *d, uint32_t choice, bw_box *const *boxes, bw_lanes lanes)
{
    walk w = walk_over(d, choice, lanes);
    while (advance(&w))
        gather(&w, bw_judge(&w.below, w.alternative, boxes, w.alive));
    return w.all;
}

static const bw_discrete *with_holes(const bw_problem *problem, uint32_t variable)
{
    const bw_discrete *discrete = problem->discrete_of[variable];
    return discrete && discrete->hole_word != BW_NO_HOLES ? discrete : NULL;
}

/* The alternatives write only the intervals of `parts`. So the holes of those boxes are free to
 * gather the values that no alternative has left so far. `joined` is as in bw_join_variables. */
static void join_holes(const bw_problem *problem, const bw_indices *variables, bw_box *const *parts,
                       bw_lanes lanes, bw_lanes joined)
{
    for (size_t i = 0; i < variables->count; i++) {
        const bw_discrete *discrete = with_holes(problem, variables->at[i]);
        BW_EACH_LANE (lane, discrete ? lanes : 0) {
            bw_bits *holes = bw_holes(&problem->shape, discrete, parts[lane]);
            *holes = (joined >> lane & 1 ? *holes : ~(uint64_t)0) &
                     ~bw_bits_of(bw_places_in(discrete, parts[lane]->x[discrete->variable]));
        }
    }
}

static void adopt_holes(const bw_problem *problem, const bw_indices *variables,
                        bw_box *const *owners, bw_box *const *parts, bw_lanes lanes)
{
    for (size_t i = 0; i < variables->count; i++) {
        const bw_discrete *discrete = with_holes(problem, variables->at[i]);
        BW_EACH_LANE (lane, discrete ? lanes : 0)
            *bw_holes(&problem->shape, discrete, owners[lane]) |=
                *bw_holes(&problem->shape, discrete, parts[lane]);
    }
}

static bw_verdict to_solutions(const bw_descent *d, uint32_t choice, bw_box *const *from,
                               bw_box *const *to, bw_lanes lanes)
{
    bw_propagator *p = d->propagator;
    const bw_indices *variables = &p->problem->choice_variables[choice];
    /* A value that an inner choice rules out may still satisfy another alternative further out. */
    const bool finds_holes = d->depth == 0 && d->may_drop && p->problem->shape.hole_words;
    bw_box **parts = bw_borrow_boxes(p, BW_BATCH);
    bw_box *const *hulls = to == from ? bw_borrow_boxes(p, BW_BATCH) : to;
    bw_lanes joined = 0;
    walk w = walk_over(d, choice, lanes);
    while (advance(&w)) {
        const bw_lanes left =
            gather(&w, bw_narrow_to_solutions(&w.below, w.alternative, from, parts, w.alive));
        bw_join_variables(variables, hulls, parts, left, joined);
        if (finds_holes)
            join_holes(p->problem, variables, parts, left, joined);
        joined |= left;
    }
    if (finds_holes)
        adopt_holes(p->problem, variables, d->owners, parts, joined & ~w.all.entailed);
    bw_copy_variables(variables, to, hulls, joined & ~w.all.entailed);
    bw_copy_variables(variables, to, from, w.all.entailed);
    bw_return_boxes(p, parts);
    return w.all;
}

static bw_verdict to_violators(const bw_descent *d, uint32_t choice, bw_box *const *from,
                               bw_box *const *to, bw_lanes lanes)
{
    const bw_indices *variables = &d->propagator->problem->choice_variables[choice];
    bw_box **parts = bw_borrow_boxes(d->propagator, BW_BATCH);
    bw_copy_variables(variables, to, from, lanes);
    walk w = walk_over(d, choice, lanes);
    while (advance(&w))
        bw_copy_variables(
            variables, to, parts,
            gather(&w, bw_narrow_to_violators(&w.below, w.alternative, to, parts, w.alive)));
    bw_return_boxes(d->propagator, parts);
    return w.all;
}

const bw_separator bw_or_separator = {judge, to_solutions, to_violators};
