/* A run of `volume`: its options, and the rounds in which it searches (strategies/rounds.h). */
#include <stdlib.h>

#include "api/kinds/volume.h"

#include <stdlib.h>
#include <string.h>

#include "api/kinds/kind.h"
#include "core/base/error.h"
#include "core/base/rounding.h"
#include "core/explain/reason_store.h"
#include "core/measure/mass.h"
#include "parallel/frontier/rounds.h"

/* Each round takes some times as long as the one before, so this is room enough. */
typedef struct {
    bw_bracket at[64];
    size_t count;
} brackets;

_Static_assert(sizeof(brackets) < sizeof(bw_rounds), "the two records of notes differ by size");

static void add_bracket(const bw_run *run, double lower, double upper)
{
    brackets *kept = run->kind_state;
    kept->count += kept->count < BW_COUNT(kept->at);
    kept->at[kept->count - 1] = (bw_bracket){bw_run_seconds(run), lower + 0.0,
                                             bw_has_laws(run->model) ? bw_min(upper, 1) : upper};
}

const bw_bracket *bw_brackets_of(const bw_run *run, size_t *count)
{
    const brackets *kept = run->kind_state;
    *count = kept->count;
    return kept->at;
}

static const void *notes(const bw_run *run, size_t *size)
{
    const bw_bracket *all = bw_brackets_of(run, size);
    *size *= sizeof *all;
    return all;
}

static void restore_notes(bw_run *run, const void *bytes, size_t size)
{
    brackets *kept = run->kind_state;
    if (!size || size > sizeof kept->at)
        return;
    kept->count = size / sizeof *kept->at;
    memcpy(kept->at, bytes, size);
}

static bool suits(const bw_options *options) { return options->strategy.wants_volume; }

/* Also refuses a probability that is not defined. */
static bool settle(bw_run *run, bw_error *error)
{
    const bw_model *model = run->model;
    bw_options *options = &run->options;
    bw_strategy *strategy = &options->strategy;
    const char *stray = options->samples                      ? "samples"
                        : bw_options_has(options, "ranges")   ? "ranges"
                        : options->components                 ? "components"
                        : options->scale                      ? "scale"
                        : options->plan.order > BW_ORDER_DFS  ? "search"
                        : strategy->explain > BW_EXPLAIN_NONE ? "explain"
                        : strategy->split != BW_SPLIT_AUTO    ? "split"
                                                              : NULL;
    if (stray)
        return bw_fail(error, BW_BAD_INPUT, "a volume is found in one way, and takes no --%s",
                       stray);
    for (size_t v = 0, has_laws = bw_has_laws(model); has_laws && v < model->variables.count; v++) {
        const bw_variable *variable = &model->variables.at[v];
        const double width = bw_width(variable->domain);
        if (!variable->has_law && (width == INFINITY || (width == 0 && !bw_is_discrete(variable))))
            return bw_fail(error, BW_BAD_INPUT,
                           "%s: beside a law, '%s' is uniform on its domain; give it %s",
                           model->source_name, variable->name,
                           width == 0 ? "some width, or make it a constant" : "bounds, or a law");
    }
    strategy->gap = strategy->gap > 0 ? strategy->gap : 1e-2;
    options->no_presolve = true; /* which may fix a variable, and so change what it is uniform on */
    return true;
}

static bool init(bw_run *run, bw_summary *summary)
{
    summary->is_volume = true;
    summary->is_probability = bw_has_laws(run->model);
    return (run->kind_state = calloc(1, sizeof(brackets)));
}

static void release(bw_run *run) { free(run->kind_state); }

static void share_round(bw_run *run)
{
    bw_rounds *rounds = bw_rounds_of(&run->search);
    double *members[] = {&rounds->round.threshold, &rounds->round.unit, &rounds->round.draws};
    for (size_t i = 0; i < BW_COUNT(members); i++)
        *members[i] = run->group->largest(run, run->leads ? *members[i] : 0);
}

static __attribute__((noinline)) bool plan(const bw_run *run, bw_rounds *rounds)
{
    if (rounds->is_under_way) {
        bw_finish_round(rounds);
        add_bracket(run, bw_lo(rounds->enclosure), rounds->enclosure.hi);
    }
    return bw_begin_round(rounds, run->options.strategy.gap, run->problem.has_interval_constants,
                          run->problem.equations > 0);
}

static bool load_domain(bw_run *run, bw_error *error)
{
    bw_box *box = bw_allocate(1, run->problem.shape.bytes);
    if (box)
        bw_initial_box(&run->problem, box);
    const bool ok = box && bw_search_load(&run->search, (const char *)box, 1);
    free(box);
    return ok || bw_fail_memory(error);
}

static bw_resolution next_round(void *context, bw_error *error)
{
    bw_run *run = context;
    bw_search *search = &run->search;
    if (bw_any_says(run, bw_search_pending_count(search) > 0))
        return BW_END;
    if (!run->group->collect(run, false, error))
        return BW_GIVE_UP;
    const bw_rounding nearest = bw_round_upward();
    const bool begins = run->leads && plan(run, bw_rounds_of(search));
    bw_round_restore(nearest);
    if (!run->group->agree(run, !begins || load_domain(run, error), error))
        return BW_GIVE_UP;
    share_round(run);
    return bw_any_says(run, begins) && !bw_any_says(run, atomic_load(&search->reason)) ? BW_GO_ON
                                                                                       : BW_END;
}

/* A resumed run may be in the middle of a round. */
static void begin(bw_run *run)
{
    run->search.next_round = next_round;
    run->search.round_context = run;
    share_round(run);
}

static __attribute__((noinline)) bool is_tight(const bw_run *run, const bw_rounds *rounds)
{
    return bw_has_reached_gap(rounds, run->options.strategy.gap);
}

static void conclude(bw_run *run, bw_summary *summary)
{
    const bw_rounds *rounds = bw_rounds_of(&run->search);
    const bw_rounding nearest = bw_round_upward();
    const bool has_reached = is_tight(run, rounds);
    bw_round_restore(nearest);
    if (!((const brackets *)run->kind_state)->count)
        add_bracket(run, summary->enclosure[0], summary->enclosure[1]);
    summary->status = !has_reached              ? BW_STOPPED
                      : rounds->last.closed > 0 ? BW_COMPLETE
                                                : BW_INFEASIBLE;
    if (has_reached)
        summary->reason = BW_NO_REASON;
    else if (!summary->reason)
        summary->reason = BW_PRECISION_LIMIT;
}

const bw_run_kind bw_volume_run = {
    .suits = suits,
    .settle = settle,
    .init = init,
    .free = release,
    .begin = begin,
    .conclude = conclude,
    .notes = notes,
    .restore_notes = restore_notes,
    .mismatch = "is no run of 'volume'",
    .why_no_boxes = "a volume keeps no boxes; 'solve' does",
    .projects = true,
    .omits_pending_boxes = true, /* they are only what is left of one round */
    .seeds_itself = true,        /* each round starts from the whole domain */
    .has_one_seed = true,        /* its points follow from their box, and steer the rounds */
};
