#include "core/model/quantifier.h"

#include <stdlib.h>

enum { NONE = UINT32_MAX };

typedef struct {
    const bw_quantification *what;
    const bw_model *from;
    /* By variable of `from`: its place among the bound ones, from 1; and its number in the body
     * that is being made. */
    uint32_t *ranks, *body_places;
} builder;

static bool begin(builder *b, const bw_quantification *what)
{
    const size_t count = what->transfer->from->variables.count;
    *b = (builder){what, what->transfer->from, bw_allocate_lazily(2 * count, sizeof(uint32_t)),
                   NULL};
    if (!b->ranks)
        return false;
    b->body_places = b->ranks + count;
    for (uint32_t i = 0; i < what->bound->count; i++)
        b->ranks[what->bound->at[i]] = i + 1;
    return true;
}

/* The variable at this position of the last walk; NONE if that node is no variable. */
static uint32_t variable_at(const builder *b, size_t position)
{
    const bw_transfer *t = b->what->transfer;
    const bw_node *node = &t->graph->nodes.at[t->walk.order.at[position]];
    return node->op == BW_VARIABLE ? node->arg[0] : NONE;
}

/* A session may widen the domain of an argument, so the body must not rely on it. */
static bool add_variables(const builder *b, bw_quantifier *quantifier, bool are_bound)
{
    bw_model *body = quantifier->body;
    for (size_t i = 0; i < b->what->transfer->walk.order.count; i++) {
        const uint32_t v = variable_at(b, i);
        if (v == NONE || (b->ranks[v] > 0) != are_bound)
            continue;
        b->body_places[v] = (uint32_t)body->variables.count;
        if (!bw_transfer_variable(b->what->transfer, v) ||
            (!are_bound &&
             !BW_PUSH(quantifier->arguments, b->what->places ? b->what->places[v] : v)))
            return false;
        bw_variable *copy = &body->variables.at[b->body_places[v]];
        copy->has_law = copy->is_periodic = false;
        if (!are_bound && !copy->value_count)
            copy->domain = bw_entire();
    }
    return true;
}

/* Gives the quantifier a body with the variables and the nodes of these conjuncts. */
static bool begin_body(const builder *b, bw_quantifier *quantifier, const bw_conjunct *conjuncts,
                       size_t count)
{
    bw_transfer *t = b->what->transfer;
    t->to = quantifier->body = bw_model_create(b->what->to->source_name);
    t->places = b->body_places;
    return t->to && bw_transfer_walk(t, conjuncts, count) && add_variables(b, quantifier, false) &&
           add_variables(b, quantifier, true) && bw_transfer_nodes(t) &&
           bw_model_add_constraint(t->to, NULL, 0);
}

static bool finish(const builder *b, bw_quantifier quantifier, bool ok)
{
    return bw_model_add_quantifier(b->what->to, quantifier) && ok;
}

static bool add_quantifier(const builder *b, bw_quantifier_kind kind, uint32_t alternative,
                           const bw_conjunct *conjuncts, size_t count)
{
    bw_quantifier quantifier = {.kind = kind};
    bool ok =
        begin_body(b, &quantifier, conjuncts, count) && bw_model_add_part(quantifier.body, 0, NULL);
    for (size_t i = 0; ok && i < count; i++)
        ok = bw_transfer_range(b->what->transfer, alternative, conjuncts[i].first,
                               conjuncts[i].past);
    return finish(b, quantifier, ok);
}

/* No domain is empty, so a quantifier changes nothing of a conjunct that ignores its variables. */
static bool add_unquantified(const builder *b, uint32_t alternative, bw_conjunct conjunct)
{
    bw_transfer *t = b->what->transfer;
    t->to = b->what->to;
    t->places = b->what->places;
    return bw_transfer_walk(t, &conjunct, 1) && bw_transfer_nodes(t) &&
           bw_transfer_range(t, alternative, conjunct.first, conjunct.past);
}

static bool quantify_alternative(const builder *b, bw_quantifier_kind kind, uint32_t alternative);

static bool has_few_alternatives(const bw_model *model, uint32_t choice)
{
    enum { FEW = 16 };
    size_t count = 0;
    BW_EACH_BRANCH (a, model, choice)
        count++;
    return count <= FEW;
}

static bool distribute_exists(const builder *b, uint32_t choice)
{
    bw_model *to = b->what->to;
    if (!bw_model_open_branch(to))
        return false;
    BW_EACH_BRANCH (a, b->from, choice) {
        if (!bw_model_open_branch(to) || !quantify_alternative(b, BW_EXISTS, a))
            return false;
        bw_model_close_branch(to);
    }
    bw_model_close_branch(to);
    return true;
}

/* The operands of one alternative, in groups that go under one quantifier each. */
typedef struct {
    BW_ARRAY(bw_conjunct) conjuncts;
    /* By conjunct: an earlier one of its group, or itself; NONE if it reads no bound variable. */
    bw_indices leaders;
    uint32_t *readers; /* by bound variable: the first conjunct that reads it, from 1 */
} grouping;

static uint32_t leader_of(const grouping *g, uint32_t k)
{
    while (g->leaders.at[k] != k)
        k = g->leaders.at[k] = g->leaders.at[g->leaders.at[k]];
    return k;
}

static bool add_to_groups(const builder *b, grouping *g, bw_conjunct conjunct, bool joins)
{
    const uint32_t own = (uint32_t)g->conjuncts.count;
    if (!BW_PUSH(g->conjuncts, conjunct) || !BW_PUSH(g->leaders, NONE) ||
        !bw_transfer_walk(b->what->transfer, &conjunct, 1))
        return false;
    for (size_t i = 0; i < b->what->transfer->walk.order.count; i++) {
        const uint32_t v = variable_at(b, i);
        if (v == NONE || !b->ranks[v])
            continue;
        g->leaders.at[own] = g->leaders.at[own] == NONE ? own : g->leaders.at[own];
        uint32_t *reader = &g->readers[b->ranks[v] - 1];
        *reader = *reader && joins ? *reader : own + 1;
        const uint32_t mine = leader_of(g, own), other = leader_of(g, *reader - 1);
        g->leaders.at[mine > other ? mine : other] = mine > other ? other : mine;
    }
    return true;
}

/* Of the group that conjunct k leads. `members` has room for all. */
static bool add_group(const builder *b, bw_quantifier_kind kind, uint32_t alternative,
                      const grouping *g, uint32_t k, bw_conjunct *members)
{
    const bw_conjunct first = members[0] = g->conjuncts.at[k];
    const bw_part *part = &b->from->parts.at[b->from->comparisons.at[first.first].part];
    if (b->what->keeps_parts && alternative == BW_TRUNK &&
        !bw_model_add_part(b->what->to, part->constraint, part->counters))
        return false;
    if (g->leaders.at[k] == NONE)
        return add_unquantified(b, alternative, first);
    size_t count = 1;
    for (uint32_t i = k + 1; kind == BW_EXISTS && i < g->conjuncts.count; i++)
        if (g->leaders.at[i] != NONE && leader_of(g, i) == k)
            members[count++] = g->conjuncts.at[i];
    if (kind == BW_EXISTS && count == 1 && first.choice &&
        has_few_alternatives(b->from, first.choice))
        return distribute_exists(b, first.choice);
    return add_quantifier(b, kind, alternative, members, count);
}

static bool quantify_alternative(const builder *b, bw_quantifier_kind kind, uint32_t alternative)
{
    const bw_branch *branch = &b->from->branches.at[alternative];
    grouping g = {.readers = bw_allocate(b->what->bound->count, sizeof *g.readers)};
    bool ok = g.readers != NULL;
    for (uint32_t c = branch->first; ok && c < branch->past;) {
        const bw_conjunct next = bw_conjunct_at(b->from, alternative, c);
        ok = add_to_groups(b, &g, next, kind == BW_EXISTS);
        c = next.past;
    }
    bw_conjunct *members = ok ? bw_allocate(g.conjuncts.count, sizeof *members) : NULL;
    ok = members != NULL;
    /* Past the limit, the caller refuses the model. */
    for (uint32_t k = 0;
         ok && k < g.conjuncts.count && b->what->to->quantifiers.count <= BW_MAX_QUANTIFIERS; k++)
        if (g.leaders.at[k] == NONE || g.leaders.at[k] == k)
            ok = add_group(b, kind, alternative, &g, k, members);
    free(members);
    free(g.conjuncts.at);
    free(g.leaders.at);
    free(g.readers);
    return ok;
}

bool bw_quantify(const bw_quantification *what, bw_quantifier_kind kind)
{
    builder b;
    const bool ok = begin(&b, what) && quantify_alternative(&b, kind, BW_TRUNK);
    free(b.ranks);
    return ok;
}

static bool add_count(const builder *b, bw_quantifier count)
{
    const bw_model *from = b->from;
    bool ok = begin_body(b, &count, &(bw_conjunct){0, 0, (uint32_t)from->comparisons.count}, 1);
    for (const bw_part *term = from->parts.at; ok && term < BW_PAST(from->parts); term++)
        ok = bw_model_add_part(count.body, 0, NULL) &&
             bw_transfer_range(b->what->transfer, BW_TRUNK, term->first, term->past);
    return finish(b, count, ok);
}

/* Newton's method proves roots of equations that bind, and sees none inside a count. So a small
 * count of equations in real variables is written out as a choice among the subsets of its terms.
 */
static bool is_worth_writing_out(const builder *b, uint32_t needed)
{
    enum { MOST_SUBSETS = 64 };
    const size_t terms = b->from->parts.count;
    size_t subsets = 1;
    for (size_t i = 0; i < needed && i < terms - needed && subsets <= MOST_SUBSETS; i++)
        subsets = subsets * (terms - i) / (i + 1);
    for (uint32_t c = 0; subsets <= MOST_SUBSETS && c < b->from->comparisons.count; c++) {
        if (b->from->comparisons.at[c].relation != BW_EQUAL ||
            !bw_transfer_walk(b->what->transfer, &(bw_conjunct){0, c, c + 1}, 1))
            continue;
        for (size_t i = 0; i < b->what->transfer->walk.order.count; i++)
            if (variable_at(b, i) != NONE &&
                !bw_is_discrete(&b->from->variables.at[variable_at(b, i)]))
                return true;
    }
    return false;
}

static bool add_term(const builder *b, size_t term)
{
    const bw_part *part = &b->from->parts.at[term];
    return add_unquantified(b, BW_TRUNK, (bw_conjunct){0, part->first, part->past});
}

/* Adds an alternative for each way to fill the subset, a bit a term, from `next` on. */
static bool add_subsets(const builder *b, uint64_t subset, size_t next, size_t missing)
{
    bool ok = true;
    for (; ok && missing && next + missing <= b->from->parts.count; next++)
        ok = add_subsets(b, subset | (uint64_t)1 << next, next + 1, missing - 1);
    if (missing || !bw_model_open_branch(b->what->to))
        return ok && missing;
    for (; ok && subset; subset &= subset - 1)
        ok = add_term(b, (size_t)__builtin_ctzll(subset));
    bw_model_close_branch(b->what->to);
    return ok;
}

bool bw_count_parts(const bw_quantification *what, bw_quantifier count)
{
    const uint32_t needed = count.needed;
    const size_t terms = what->transfer->from->parts.count;
    if (needed == 0 || needed > terms)
        return bw_model_add_truth(what->to, needed == 0);
    builder b;
    bool ok = begin(&b, what);
    if (needed == terms) {
        for (size_t term = 0; ok && term < terms; term++)
            ok = add_term(&b, term);
    } else if (ok && is_worth_writing_out(&b, needed)) {
        if ((ok = bw_model_open_branch(what->to) && add_subsets(&b, 0, 0, needed)))
            bw_model_close_branch(what->to);
    } else {
        ok = ok && add_count(&b, count);
    }
    free(b.ranks);
    return ok;
}

bw_interval bw_member_near(const bw_variable *variable, double x)
{
    const bw_interval outer = variable->domain, inner = variable->inner_domain;
    if (bw_is_empty(inner))
        return variable->is_integer ? bw_empty() : outer;
    x = bw_min(bw_max(variable->is_integer ? floor(x + 0.5) : x, -DBL_MAX), DBL_MAX);
    if (x < bw_lo(inner))
        return bw_between(bw_lo(variable->is_integer ? inner : outer), bw_lo(inner));
    if (x > inner.hi)
        return bw_between(inner.hi, variable->is_integer ? inner.hi : outer.hi);
    return bw_point(x);
}
