#include "core/contract/propagate.h"

#include "core/contract/separator.h"

/* Bounds can close in on 0 by a steady share for thousands of sweeps. */
enum { MAX_SWEEPS = 64 };

typedef struct {
    bw_propagator *p;
    const bw_problem *problem;
    bw_frame *frame;
    bw_reviser *reviser;
    bw_box *const *boxes;
} propagation;

static propagation begin(bw_propagator *p, bw_reviser *reviser, bw_box *const *boxes,
                         bool is_all_stale)
{
    bw_frame *frame = bw_enter_frame(p);
    memset(frame->stale, is_all_stale ? 0xff : 0,
           p->problem->shape.comparisons * sizeof *frame->stale);
    return (propagation){p, p->problem, frame, reviser, boxes};
}

static inline void wake_readers(const propagation *s, size_t variable, bw_lanes lanes)
{
    const bw_problem *problem = s->problem;
    for (size_t k = problem->first_reader[variable], end = problem->first_reader[variable + 1];
         k < end; k++)
        s->frame->stale[problem->readers[k]] |= lanes;
}

/* Under a large choice most readers are dead, and it is quicker to look through those that live. */
static inline void wake_live_readers(const propagation *s, uint32_t variable, bw_lanes lanes)
{
    const bw_problem *problem = s->problem;
    const bw_binding *binding = &s->frame->binding;
    if (problem->first_reader[variable + 1] - problem->first_reader[variable] <=
        4 * binding->live.count) {
        wake_readers(s, variable, lanes);
        return;
    }
    bw_lanes *stale = s->frame->stale;
    for (const uint32_t *c = binding->live.at; c < bw_past_live(binding); c++) {
        const bw_indices *read = &problem->conditions[*c].tape.variables;
        for (size_t i = 0; lanes & ~stale[*c] && i < read->count; i++)
            stale[*c] |= read->at[i] == variable ? lanes : 0;
    }
}

/* Returns the lanes that it refuted. */
static inline bw_lanes revise_comparison(const propagation *s, size_t c, bw_lanes due)
{
    bw_frame *frame = s->frame;
    bw_gain gain = {frame->shrunk, .is_idempotent = true};
    const bw_verdict verdict = bw_revise(s->p, s->reviser, c, s->boxes, due, &gain);
    if (verdict.entailed)
        frame->binding.binds[c] &= ~bw_problem_settle(s->problem, c, s->boxes, verdict.entailed);
    frame->stale[c] &= ~due;
    const bw_indices read = s->problem->conditions[c].tape.variables;
    for (size_t i = 0; i < read.count; i++) {
        if (gain.shrunk[i] & ~verdict.refuted)
            wake_live_readers(s, read.at[i], gain.shrunk[i]);
        gain.shrunk[i] = 0;
    }
    if (gain.is_idempotent)
        frame->stale[c] &= ~due;
    return verdict.refuted;
}

static bw_lanes sweep_comparisons(const propagation *s, bw_lanes lanes)
{
    bw_binding *binding = &s->frame->binding;
    bw_find_binding(binding, s->problem, s->boxes, lanes);
    const size_t count = binding->live.count;
    bool has_revised = true;
    for (int sweep = 0; has_revised && lanes && sweep < MAX_SWEEPS; sweep++) {
        has_revised = false;
        for (size_t step = 0; step < count; step++) {
            /* Back and forth, so that a gain runs down a chain of comparisons either way. */
            const size_t c = binding->live.at[sweep % 2 ? count - 1 - step : step];
            const bw_lanes due = s->frame->stale[c] & binding->binds[c] & lanes;
            if (!due)
                continue;
            lanes &= ~revise_comparison(s, c, due);
            has_revised = true;
        }
    }
    return lanes;
}

/* Takes over the narrowed variables. Returns the lanes in which one shrank enough to
 * wake others. */
static bw_lanes adopt(const propagation *s, const bw_indices *variables, bw_box *const *narrowed,
                      bw_lanes lanes)
{
    bw_lanes woken = 0;
    for (size_t i = 0; i < variables->count; i++) {
        const uint32_t v = variables->at[i];
        bw_lanes shrunk = 0;
        BW_EACH_LANE (lane, lanes) {
            bw_interval *x = &s->boxes[lane]->x[v];
            shrunk |= (bw_lanes)(bw_capped_width(narrowed[lane]->x[v]) <
                                 BW_WAKE_BELOW * bw_capped_width(*x))
                      << lane;
            *x = narrowed[lane]->x[v];
        }
        if (shrunk)
            wake_live_readers(s, v, shrunk);
        woken |= shrunk;
    }
    return woken;
}

/* Returns the lanes that it refuted, and adds to `changed` those with more to propagate. */
static bw_lanes revise_choice(const propagation *s, uint32_t choice, bw_lanes due,
                              bw_lanes *changed)
{
    const bw_model *model = s->problem->model;
    const bw_binding *binding = &s->frame->binding;
    const bw_branch *branch = &model->branches.at[choice];
    const bw_subformula f = bw_subformula_of_branch(model, choice);
    const bw_descent d = bw_descent_into(s->p, s->boxes);
    const bool narrows = s->reviser != bw_revise_by_evaluation;
    bw_box **narrowed = bw_borrow_boxes(s->p, BW_BATCH);
    const bw_verdict verdict = narrows ? bw_narrow_to_solutions(&d, f, s->boxes, narrowed, due)
                                       : bw_judge(&d, f, s->boxes, due);
    const bw_lanes undecided = due & ~verdict.refuted & ~verdict.entailed,
                   closed = undecided &
                            ~bw_open_lanes(model, &s->problem->shape, s->boxes, undecided, choice);
    /* Where one alternative is left it stays stale, to be taken up as comparisons that bind. */
    for (const uint32_t *c = bw_first_live(binding, branch);
         c < bw_past_live(binding) && *c < branch->past; c++)
        s->frame->stale[*c] = (s->frame->stale[*c] & ~due) | closed;
    *changed |= closed;
    if (narrows)
        *changed |= adopt(s, bw_subformula_variables(s->problem, f), narrowed, undecided);
    bw_return_boxes(s->p, narrowed);
    return verdict.refuted;
}

/* The lanes in which a comparison below the branch is stale. Whether a dead one is depends on the
 * rest of the batch, so it must not count. */
static bw_lanes stale_lanes(const propagation *s, const bw_branch *branch, bw_lanes lanes)
{
    const bw_binding *binding = &s->frame->binding;
    bw_lanes found = 0;
    for (const uint32_t *c = bw_first_live(binding, branch);
         found != lanes && c < bw_past_live(binding) && *c < branch->past; c++)
        found |= bw_subformula_alive(s->problem, bw_subformula_of_comparison(*c), s->boxes,
                                     s->frame->stale[*c] & lanes & ~found);
    return found;
}

static bw_lanes sweep_choices(const propagation *s, bw_lanes lanes, bw_lanes *changed)
{
    const bw_binding *binding = &s->frame->binding;
    for (size_t i = 0; i < binding->open_choices.count; i++) {
        const uint32_t k = binding->open_choices.at[i];
        const bw_lanes due =
            stale_lanes(s, &s->problem->model->branches.at[k], binding->open[k] & lanes);
        if (due)
            lanes &= ~revise_choice(s, k, due, changed);
    }
    return lanes;
}

/* Wakes the readers of what moved, and adds those lanes to `changed`. */
static bw_lanes snap(const propagation *s, bw_lanes lanes, bw_lanes *changed)
{
    for (size_t i = 0; i < s->problem->discretes.count; i++) {
        const bw_discrete *d = &s->problem->discretes.at[i];
        bw_lanes moved = 0;
        BW_EACH_LANE (lane, lanes) {
            bw_box *box = s->boxes[lane];
            const bw_interval before = box->x[d->variable];
            lanes ^= (bw_lanes)!bw_snap(&s->problem->shape, d, box) << lane;
            moved |= (bw_lanes)!bw_is_subset(before, box->x[d->variable]) << lane;
        }
        if (moved)
            wake_readers(s, d->variable, moved);
        *changed |= moved;
    }
    return lanes;
}

/* Propagates from what is stale, and leaves the frame. */
static bw_lanes run(const propagation *s, bw_lanes lanes)
{
    for (bw_lanes active = lanes, round = 0; active && round < MAX_SWEEPS; round++) {
        bw_lanes changed = 0, left = sweep_comparisons(s, active);
        if (s->problem->is_mixed)
            left = snap(s, sweep_choices(s, left, &changed), &changed);
        lanes &= ~active | left;
        active = changed & left;
    }
    bw_leave_frame(s->p);
    return lanes;
}

bw_lanes bw_propagate(bw_propagator *p, bw_reviser *reviser, bw_box *const *boxes, bw_lanes lanes)
{
    const propagation s = begin(p, reviser, boxes, true);
    return run(&s, lanes);
}

bw_lanes bw_hc4_after(bw_propagator *p, const bw_change *changes, int count, bw_box *const *boxes,
                      bw_lanes lanes)
{
    const propagation s = begin(p, bw_hc4_revise, boxes, false);
    for (int i = 0; i < count; i++)
        wake_readers(&s, changes[i].variable, changes[i].lanes);
    return run(&s, lanes);
}

bw_lanes bw_narrow_by_mean_value(bw_propagator *p, bw_box *const *boxes, bw_lanes lanes,
                                 uint32_t fewest_repeats)
{
    const bw_binding *binding = bw_enter_binding(p, boxes, lanes);
    for (const uint32_t *c = binding->live.at; c < bw_past_live(binding); c++) {
        const bw_condition *condition = &p->problem->conditions[*c];
        if (condition->mean_value && condition->tape.repeats >= fewest_repeats)
            lanes &=
                ~p->problem->kernel
                     ->mean_value(&p->scratch, condition->mean_value, &condition->target.possible,
                                  boxes, lanes & binding->binds[*c])
                     .refuted;
    }
    bw_leave_frame(p);
    return lanes;
}

bw_lanes bw_snap_all(bw_propagator *p, bw_box *const *boxes, bw_lanes lanes)
{
    for (size_t i = 0; i < p->problem->discretes.count; i++)
        BW_EACH_LANE (lane, lanes)
            lanes ^=
                (bw_lanes)!bw_snap(&p->problem->shape, &p->problem->discretes.at[i], boxes[lane])
                << lane;
    return lanes;
}
