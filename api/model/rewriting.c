#include "api/model/rewriting.h"

#include <stdlib.h>

#include "core/explain/reason_store.h"
#include "core/model/entropy.h"
#include "core/model/powers.h"
#include "core/model/tolerance.h"
#include "core/presolve/presolve.h"
#include "core/presolve/unused.h"
#include "io/decimal.h"
#include "io/minibex/characters.h"

/* As in a model, 1e-5 means that decimal, and not the nearest double. */
bw_model *bw_widened_copy(const bw_model *model, const bool *is_kept, const bw_options *options)
{
    bw_model *copy = bw_model_copy(model, is_kept);
    bool has_powers = false;
    if (copy && !options->keeps_plain_powers &&
        (!bw_has_whole_powers(copy, &has_powers) ||
         (has_powers && !bw_extend_whole_powers(copy)))) {
        bw_model_destroy(copy);
        return NULL;
    }
    if (!copy || options->tolerance == 0)
        return copy;
    mpq_t tolerance;
    mpq_init(tolerance);
    const bool ok = bw_decimal_value(bw_numeral_of(options->tolerance).text, tolerance) &&
                    bw_widen_equations(copy, tolerance);
    mpq_clear(tolerance);
    if (ok)
        return copy;
    bw_model_destroy(copy);
    return NULL;
}

/* Explanations name the constraints as they are written, so they do without presolve. But a run
 * that began with it must keep it. */
bool bw_wants_presolve(const bw_options *options)
{
    return options->is_presolved ||
           (!options->no_presolve && options->strategy.explain <= BW_EXPLAIN_NONE);
}

/* A sampling spreads over unused variables too, and an objective never splits them. */
static bool pin_unused(bw_rewriting *r, const bw_model *model, bw_options *options)
{
    const bool may_pin =
        options->pins_unused || (!options->splits_unused && bw_wants_presolve(options));
    if (!may_pin || !options->strategy.goal->paves)
        return true;
    if (!bw_list_unused_variables(model, &r->unused))
        return false;
    if (!(options->pins_unused = r->unused.count > 0))
        return true;
    if (!r->presolved && !(r->presolved = bw_model_copy(model, NULL)))
        return false;
    bw_pin_unused_variables(r->presolved, &r->unused);
    return true;
}

/* The objective gives way to a constant one. As with any objective, a certified box then holds a
 * solution, but need not hold only one. */
static bw_model *watching_copy(const bw_model *model, const bw_watched *watched,
                               const bw_options *options)
{
    bw_model view = *model;
    view.watched = watched->nodes;
    view.sense = BW_MINIMIZE;
    view.objective = BW_ZERO_NODE;
    return bw_widened_copy(&view, NULL, options);
}

const bw_model *bw_rewrite(bw_rewriting *r, const bw_model *model, bw_options *options)
{
    if (!options->keeps_plain_powers && !bw_has_whole_powers(model, &options->has_whole_powers))
        return NULL;
    if (r->watched.nodes.count)
        model = r->widened = watching_copy(model, &r->watched, options);
    else if (options->tolerance > 0 || options->has_whole_powers)
        model = r->widened = bw_widened_copy(model, NULL, options);
    if (!model)
        return NULL;
    if (bw_wants_presolve(options) && !bw_presolve(model, &r->presolved))
        return NULL;
    options->is_presolved = r->presolved != NULL;
    if (!pin_unused(r, model, options))
        return NULL;
    model = r->presolved ? r->presolved : model;
    if (!bw_fuse_entropy_terms(model, &r->fused))
        return NULL;
    model = r->fused ? r->fused : model;
    const bw_goal *goal = options->strategy.goal;
    return goal->reformulate ? r->for_goal = goal->reformulate(model) : model;
}

void bw_rewriting_free(bw_rewriting *r)
{
    free(r->unused.at);
    bw_watched_free(&r->watched);
    bw_model_destroy(r->widened);
    bw_model_destroy(r->presolved);
    bw_model_destroy(r->fused);
    bw_model_destroy(r->for_goal);
}
