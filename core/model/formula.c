#include "core/model/formula.h"

#include <stdlib.h>

#include "core/model/quantifier.h"

/* A formula that is still to be lowered. BW_NO_FORMULA stands for the end of the open branch. */
struct bw_lowering_step {
    bw_formula_id formula;
    bool is_negated;
};

void bw_formulas_free(bw_formulas *f)
{
    free(f->list.at);
    free(f->steps.at);
    bw_transfer_free(&f->transfer);
}

static bw_formula_id append(bw_formulas *f, bw_formula formula)
{
    /* A comparison comes with a connective, and each of the two may be negated. */
    if (formula.comparisons > BW_MAX_ENTRIES || f->list.count > 4 * (size_t)BW_MAX_ENTRIES)
        f->failure = BW_TOO_MANY_COMPARISONS;
    else if (!f->failure && !BW_RESERVE(f->list, 2))
        f->failure = BW_LACKS_MEMORY;
    if (f->failure)
        return BW_NO_FORMULA;
    f->list.count += !f->list.count; /* no formula has the number 0 */
    const bw_formula_id id = (bw_formula_id)f->list.count++;
    formula.first = formula.first ? formula.first : id;
    f->list.at[id] = formula;
    return id;
}

bw_formula_id bw_formula_compare(bw_formulas *f, bw_node_id left, bw_relation relation,
                                 bw_node_id right)
{
    return append(f, (bw_formula){BW_COMPARISON, relation, .arg = {left, right}, .comparisons = 1});
}

bw_formula_id bw_formula_differ(bw_formulas *f, bw_node_id left, bw_node_id right)
{
    return bw_formula_not(f, bw_formula_compare(f, left, BW_EQUAL, right));
}

bw_formula_id bw_formula_between(bw_formulas *f, bw_node_id x, bw_node_id lower, bw_node_id upper)
{
    const bw_formula_id above = bw_formula_compare(f, x, BW_AT_LEAST, lower);
    return bw_formula_join(f, BW_AND, above, bw_formula_compare(f, x, BW_AT_MOST, upper));
}

static uint16_t depth_under(bw_formula_kind parent, const bw_formula *operand)
{
    const bool needs_brackets =
        parent == BW_NOT || parent > BW_TERM || (parent == BW_AND && operand->kind == BW_OR);
    return operand->depth + (needs_brackets && operand->depth < UINT16_MAX);
}

bw_formula_id bw_formula_wrap(bw_formulas *f, bw_formula_kind kind, bw_formula_id a,
                              uint32_t number)
{
    if (!a)
        return a;
    const bw_formula *x = &f->list.at[a];
    return append(
        f, (bw_formula){kind, 0, depth_under(kind, x), {a, number}, x->first, x->comparisons});
}

bw_formula_id bw_formula_not(bw_formulas *f, bw_formula_id a)
{
    return bw_formula_wrap(f, BW_NOT, a, 0);
}

bw_formula_id bw_formula_join(bw_formulas *f, bw_formula_kind kind, bw_formula_id a,
                              bw_formula_id b)
{
    if (!a || !b)
        return a ? a : b;
    const bw_formula *x = &f->list.at[a], *y = &f->list.at[b];
    const uint16_t left = depth_under(kind, x), right = depth_under(kind, y);
    return append(f, (bw_formula){kind, .depth = left > right ? left : right, .arg = {a, b},
                                  .first = x->first < y->first ? x->first : y->first,
                                  .comparisons = x->comparisons + y->comparisons});
}

static bool is_in_choice(const bw_model *model)
{
    return model->branches.at[model->open_branch].is_choice;
}

/* Directly inside a choice, it is an alternative of its own. */
static bool add_comparison(bw_model *model, const bw_formula *comparison, bw_relation relation)
{
    const bool is_alone = is_in_choice(model);
    if ((is_alone && !bw_model_open_branch(model)) ||
        !bw_model_add_comparison(model, comparison->arg[0], relation, comparison->arg[1]))
        return false;
    if (is_alone)
        bw_model_close_branch(model);
    return true;
}

static bool defer(bw_formulas *f, bw_formula_id formula, bool is_negated)
{
    return BW_PUSH(f->steps, (struct bw_lowering_step){formula, is_negated});
}

/* Makes the open branch a choice or an alternative, until the steps deferred after this are done.
 * If it is one already, it is shared: so "a or (b or c)" is one choice. */
static bool enter_branch(bw_model *model, bw_formulas *f, bool is_choice)
{
    return is_in_choice(model) == is_choice ||
           (bw_model_open_branch(model) && defer(f, BW_NO_FORMULA, false));
}

/* Slices are narrowed by their slopes, which a kink hides until the slices are tiny. So under "for
 * all" and "there exists", |e| <= g becomes e <= g and -e <= g. */
static bool add_without_kink(bw_model *model, bw_formulas *f, bw_formula comparison,
                             bw_relation relation)
{
    const int smaller = bw_side_of(relation) < 0;
    const bw_node side = model->graph.nodes.at[comparison.arg[smaller]];
    if (!f->is_searched || relation == BW_EQUAL || side.op != BW_ABS)
        return add_comparison(model, &comparison, relation);
    comparison.arg[smaller] = side.arg[0];
    const bw_formula mirrored = {
        .arg = {smaller ? side.arg[0] : bw_graph_unary(&model->graph, BW_NEG, comparison.arg[1]),
                smaller ? bw_graph_unary(&model->graph, BW_NEG, comparison.arg[0]) : side.arg[0]}};
    return enter_branch(model, f, false) && add_comparison(model, &comparison, relation) &&
           add_comparison(model, &mirrored, relation);
}

static bool lower_all(bw_model *model, bw_formulas *f, bw_formula_id formula, bool is_negated);

static bool lower_as_part(bw_model *draft, bw_formulas *f, bw_formula_id formula, bool is_negated)
{
    return bw_model_add_part(draft, 0, NULL) && lower_all(draft, f, formula, is_negated);
}

static bool is_universal(const bw_formula *quantifier, bool is_negated)
{
    return (quantifier->kind == BW_FORMULA_FORALL) != is_negated;
}

/* Quantifiers of one kind in a row become one, over all their variables. */
static bool lower_body(bw_model *draft, bw_formulas *f, const bw_formula *formula, bool is_negated,
                       bw_indices *bound)
{
    const bool kind = is_universal(formula, is_negated);
    while (formula->kind == BW_NOT ||
           ((formula->kind == BW_FORMULA_FORALL || formula->kind == BW_FORMULA_EXISTS) &&
            is_universal(formula, is_negated) == kind)) {
        if (formula->kind != BW_NOT && !BW_PUSH(*bound, formula->arg[1]))
            return false;
        is_negated ^= formula->kind == BW_NOT;
        formula = &f->list.at[formula->arg[0]];
    }
    return lower_as_part(draft, f, (bw_formula_id)(formula - f->list.at), is_negated);
}

static bool lower_terms(bw_model *draft, bw_formulas *f, const bw_formula *count, bool is_negated,
                        int32_t *first_term)
{
    bw_indices terms = {0}; /* last first */
    const bw_formula *list = &f->list.at[count->arg[0]];
    bool ok = true;
    for (; list->kind == BW_TERMS; list = &f->list.at[list->arg[0]])
        ok = ok && BW_PUSH(terms, list->arg[1]);
    ok = ok && BW_PUSH(terms, list->arg[0]);
    *first_term = (int32_t)list->arg[1];
    while (ok && terms.count)
        ok = lower_as_part(draft, f, terms.at[--terms.count], is_negated);
    free(terms.at);
    return ok;
}

/* What stands below the quantifier is lowered into a draft: a model with no other constraints,
 * which borrows the variables and the graph of this one. */
static bool lower_quantifier(bw_model *model, bw_formulas *f, const bw_formula *formula,
                             bool is_negated)
{
    bw_model draft = {.source_name = model->source_name,
                      .graph = model->graph,
                      .variables = model->variables,
                      .values = model->values};
    bw_indices bound = {0};
    bw_quantifier count = {BW_COUNTING, .has_negated_terms = is_negated};
    const bool counts = formula->kind == BW_FORMULA_COUNT;
    const bool was_searched = f->is_searched;
    f->is_searched = !counts;
    if (++f->depth > BW_MAX_QUANTIFIER_NESTING)
        f->failure = BW_QUANTIFIERS_TOO_DEEP;
    bool ok = BW_PUSH(draft.branches, (bw_branch){.end = 1}) &&
              (counts ? lower_terms(&draft, f, formula, is_negated, &count.first_term)
                      : lower_body(&draft, f, formula, is_negated, &bound));
    f->depth--;
    f->is_searched = was_searched;
    model->graph = draft.graph;
    f->transfer.from = &draft;
    f->transfer.graph = &model->graph;
    const bw_quantification what = {&f->transfer, model, .bound = &bound};
    count.needed = is_negated ? (uint32_t)draft.parts.count + 1 - formula->arg[1] : formula->arg[1];
    ok = ok &&
         (f->failure ||
          (counts ? bw_count_parts(&what, count)
                  : bw_quantify(&what, is_universal(formula, is_negated) ? BW_FORALL : BW_EXISTS)));
    f->transfer.from = NULL;
    bw_model_free_quantifiers(&draft);
    void *arrays[] = {draft.parts.at, draft.comparisons.at, draft.branches.at, bound.at};
    for (size_t i = 0; i < BW_COUNT(arrays); i++)
        free(arrays[i]);
    return ok;
}

static bool lower(bw_model *model, bw_formulas *f, const bw_formula *formula, bool is_negated)
{
    static const bw_relation opposite[] = {[BW_AT_MOST] = BW_ABOVE,
                                           [BW_BELOW] = BW_AT_LEAST,
                                           [BW_AT_LEAST] = BW_BELOW,
                                           [BW_ABOVE] = BW_AT_MOST};
    switch ((bw_formula_kind)formula->kind) {
    case BW_COMPARISON:
        if (is_negated && formula->relation == BW_EQUAL)
            return enter_branch(model, f, true) && add_comparison(model, formula, BW_BELOW) &&
                   add_comparison(model, formula, BW_ABOVE);
        return add_without_kink(model, f, *formula,
                                is_negated ? opposite[formula->relation] : formula->relation);
    case BW_NOT: return defer(f, formula->arg[0], !is_negated);
    case BW_AND:
    case BW_OR:
        return enter_branch(model, f, (formula->kind == BW_OR) != is_negated) &&
               defer(f, formula->arg[1], is_negated) && defer(f, formula->arg[0], is_negated);
    case BW_FORMULA_FORALL:
    case BW_FORMULA_EXISTS:
    case BW_FORMULA_COUNT:
        return enter_branch(model, f, false) && lower_quantifier(model, f, formula, is_negated);
    case BW_TERMS:
    case BW_TERM: break; /* only a count holds these */
    }
    return false;
}

/* A long list is a deep tree, so this keeps its own stack. */
static bool lower_all(bw_model *model, bw_formulas *f, bw_formula_id formula, bool is_negated)
{
    const size_t outer = f->steps.count;
    bool ok = !formula || defer(f, formula, is_negated);
    while (ok && f->steps.count > outer && !f->failure) {
        const struct bw_lowering_step step = f->steps.at[--f->steps.count];
        if (step.formula)
            ok = lower(model, f, &f->list.at[step.formula], step.is_negated);
        else
            bw_model_close_branch(model);
        if (model->comparisons.count > BW_MAX_ENTRIES)
            f->failure = BW_TOO_MANY_COMPARISONS;
        else if (model->quantifiers.count > BW_MAX_QUANTIFIERS)
            f->failure = BW_TOO_MANY_QUANTIFIERS;
    }
    return ok;
}

bw_failure bw_model_add_formula(bw_model *model, bw_formulas *f, bw_formula_id formula)
{
    const bool ok = lower_all(model, f, formula, false);
    return model->graph.failed ? bw_graph_failure(&model->graph)
           : !ok               ? BW_LACKS_MEMORY
                               : f->failure;
}
