/* Each term gets a signature, which spells out its operations and its logic, and names its leaves
 * by the order in which they first occur. Terms with equal signatures have the same form. */
#include "core/problem/templates.h"

#include <stdlib.h>
#include <string.h>

#include "core/model/transfer.h"

enum { NONE = UINT32_MAX };
enum { OPERATION, LEAF, NEW_VARIABLE, NEW_CONSTANT, PINNED, CHOICE, ALTERNATIVE, END };

typedef struct {
    uint32_t part;
    size_t signature, length; /* in `words` */
    size_t leaves, leaf_count;
} form;

typedef struct {
    const bw_model *body;
    const bool *is_parameter;
    bw_transfer transfer;
    bw_indices words, leaves; /* of all the terms */
    BW_ARRAY(form) forms;
    bw_indices numbers; /* by position in the walk: of an operation or a leaf, within its term */
    bool is_discrete;   /* the term in hand reads no real variable */
    bool failed;
} sorter;

static void spell(sorter *s, uint32_t kind, uint32_t detail)
{
    s->failed |= !BW_PUSH(s->words, kind) || !BW_PUSH(s->words, detail);
}

static bool is_whole_number(const bw_constant *constant)
{
    return bw_is_point(constant->range) && constant->range.hi == floor(constant->range.hi) &&
           fabs(constant->range.hi) < BW_LARGEST_INTEGER;
}

/* A tie between discrete values is decided in rational arithmetic, for which a fraction must stay
 * the constant that it is. The members of a set belong to their variable. */
static void spell_leaf(sorter *s, bw_node_id id)
{
    const bw_constant *constant = bw_graph_constant(&s->body->graph, id);
    const uint32_t v = s->body->graph.nodes.at[id].arg[0];
    if (constant ? s->is_discrete && !is_whole_number(constant)
                 : s->body->variables.at[v].value_count > 0)
        spell(s, PINNED, id);
    else if (constant)
        spell(s, NEW_CONSTANT, s->is_discrete);
    else
        spell(s, NEW_VARIABLE, 2U * s->body->variables.at[v].is_integer + s->is_parameter[v]);
}

static void spell_operand(sorter *s, form *f, bw_node_id id)
{
    uint32_t *number = &s->numbers.at[s->transfer.walk.place.at[id]];
    if (*number != NONE) {
        spell(s, bw_ops[s->body->graph.nodes.at[id].op].arity ? OPERATION : LEAF, *number);
        return;
    }
    *number = (uint32_t)f->leaf_count++;
    s->failed |= !BW_PUSH(s->leaves, id);
    spell_leaf(s, id);
}

static void spell_logic(sorter *s, form *f, uint32_t alternative, uint32_t first, uint32_t past)
{
    for (bw_conjunct next; first < past; first = next.past) {
        next = bw_conjunct_at(s->body, alternative, first);
        const bw_comparison *comparison = &s->body->comparisons.at[first];
        if (!next.choice) {
            spell(s, comparison->relation, comparison->quantifier);
            spell_operand(s, f, comparison->expression);
            spell_operand(s, f, comparison->bound);
            continue;
        }
        spell(s, CHOICE, NONE);
        BW_EACH_BRANCH (a, s->body, next.choice) {
            spell(s, ALTERNATIVE, NONE);
            spell_logic(s, f, a, s->body->branches.at[a].first, s->body->branches.at[a].past);
        }
        spell(s, END, NONE);
    }
}

static bool walk_term(sorter *s, uint32_t part)
{
    const bw_part *term = &s->body->parts.at[part];
    s->numbers.count = 0;
    return bw_transfer_walk(&s->transfer, &(bw_conjunct){0, term->first, term->past}, 1) &&
           BW_RESERVE(s->numbers, s->transfer.walk.order.count);
}

static bool add_form(sorter *s, uint32_t part)
{
    const bw_walk *walk = &s->transfer.walk;
    const bw_node *nodes = s->body->graph.nodes.at;
    if (!walk_term(s, part))
        return false;
    form f = {part, s->words.count, .leaves = s->leaves.count};
    s->is_discrete = true;
    for (size_t i = 0; i < walk->order.count; i++) {
        const bw_node *node = &nodes[walk->order.at[i]];
        s->is_discrete &=
            node->op != BW_VARIABLE || bw_is_discrete(&s->body->variables.at[node->arg[0]]);
        s->numbers.at[i] = NONE;
    }
    uint32_t operations = 0;
    for (size_t i = 0; i < walk->order.count; i++) {
        const bw_node *node = &nodes[walk->order.at[i]];
        if (!bw_ops[node->op].arity)
            continue;
        s->numbers.at[i] = operations++;
        spell(s, node->op, node->op == BW_ODD_POWER ? node->arg[1] : 0);
        for (int k = 0; k < 3 && k < bw_ops[node->op].arity; k++)
            spell_operand(s, &f, node->arg[k]);
    }
    spell(s, NONE, NONE);
    spell_logic(s, &f, BW_TRUNK, s->body->parts.at[part].first, s->body->parts.at[part].past);
    f.length = s->words.count - f.signature;
    return !s->failed && BW_PUSH(s->forms, f);
}

static int compare_signatures(const sorter *s, const form *a, const form *b)
{
    if (a->length != b->length)
        return a->length < b->length ? -1 : 1;
    return memcmp(s->words.at + a->signature, s->words.at + b->signature,
                  a->length * sizeof *s->words.at);
}

static int by_form(const void *first, const void *second, void *s)
{
    const form *a = first, *b = second;
    const int order = compare_signatures(s, a, b);
    return order ? order : (a->part > b->part) - (a->part < b->part);
}

/* Of the terms of one template, the first of which is `f`. */
typedef struct {
    const form *f;
    size_t count;
} family;

static bw_node_id leaf_of(const sorter *s, const form *f, size_t leaf)
{
    return s->leaves.at[f->leaves + leaf];
}

static bool is_variable(const sorter *s, family terms, size_t leaf)
{
    return !bw_graph_constant(&s->body->graph, leaf_of(s, terms.f, leaf));
}

static bool is_varying_constant(const sorter *s, family terms, size_t leaf)
{
    for (size_t i = 1; i < terms.count && !is_variable(s, terms, leaf); i++)
        if (leaf_of(s, terms.f + i, leaf) != leaf_of(s, terms.f, leaf))
            return true;
    return false;
}

/* Gives the template its variables, and then one for each constant that varies. Those become
 * substitutes, which thus tell them from the others. */
static bool add_variables(sorter *s, bw_template *template, family terms, uint32_t *places,
                          bw_node_id *substitutes)
{
    bw_model *model = template->model;
    bool ok = true, reads_reals = false;
    for (size_t leaf = 0; ok && leaf < terms.f->leaf_count; leaf++) {
        if (!is_variable(s, terms, leaf))
            continue;
        const uint32_t v = s->body->graph.nodes.at[leaf_of(s, terms.f, leaf)].arg[0];
        reads_reals |= !bw_is_discrete(&s->body->variables.at[v]);
        places[v] = template->variables++;
        ok = bw_transfer_variable(&s->transfer, v);
    }
    for (size_t i = 0; i < s->transfer.walk.order.count; i++)
        substitutes[i] = BW_NO_NODE;
    for (size_t leaf = 0; ok && leaf < terms.f->leaf_count; leaf++) {
        const uint32_t v = (uint32_t)model->variables.count;
        if (!is_varying_constant(s, terms, leaf) ||
            !(ok = bw_model_add_variable(model, "constant", bw_entire())))
            continue;
        model->variables.at[v].is_integer = !reads_reals;
        substitutes[s->transfer.walk.place.at[leaf_of(s, terms.f, leaf)]] =
            bw_graph_variable(&model->graph, v);
    }
    return ok;
}

static bool add_terms(const sorter *s, bw_templates *t, family terms, const bw_node_id *substitutes)
{
    bool ok = true;
    for (const form *f = terms.f; ok && f < terms.f + terms.count; f++) {
        ok = BW_PUSH(t->terms, (bw_count_term){f->part, (uint32_t)t->variables.count,
                                               (uint32_t)t->constants.count});
        for (size_t leaf = 0; ok && leaf < f->leaf_count; leaf++) {
            const bw_node_id id = leaf_of(s, f, leaf);
            if (is_variable(s, terms, leaf))
                ok = BW_PUSH(t->variables, s->body->graph.nodes.at[id].arg[0]);
            else if (substitutes[s->transfer.walk.place.at[leaf_of(s, terms.f, leaf)]] !=
                     BW_NO_NODE)
                ok = BW_PUSH(t->constants, bw_graph_constant(&s->body->graph, id)->range);
        }
    }
    return ok;
}

static bool add_template(sorter *s, bw_templates *t, family terms, uint32_t *places)
{
    const bw_part *first = &s->body->parts.at[terms.f->part];
    const uint32_t start = (uint32_t)t->terms.count;
    if (!BW_RESERVE(t->templates, 1) || !walk_term(s, terms.f->part))
        return false;
    bw_template *template = &t->templates.at[t->templates.count++];
    *template = (bw_template){bw_model_create(s->body->source_name), 0, start,
                              start + (uint32_t)terms.count};
    s->transfer.to = template->model;
    s->transfer.places = places;
    s->transfer.substitutes = s->numbers.at;
    return template->model && add_variables(s, template, terms, places, s->numbers.at) &&
           bw_transfer_nodes(&s->transfer) && bw_model_add_constraint(template->model, NULL, 0) &&
           bw_model_add_part(template->model, 0, NULL) &&
           bw_transfer_range(&s->transfer, BW_TRUNK, first->first, first->past) &&
           add_terms(s, t, terms, s->numbers.at);
}

bool bw_templates_init(bw_templates *t, const bw_model *body, const bool *is_parameter)
{
    *t = (bw_templates){0};
    sorter s = {body, is_parameter, .transfer = {.from = body, .graph = &body->graph}};
    uint32_t *places = bw_allocate(body->variables.count, sizeof *places);
    bool ok = places && BW_RESERVE(t->variables, 1) && BW_RESERVE(t->constants, 1);
    for (uint32_t part = 0; ok && part < body->parts.count; part++)
        ok = add_form(&s, part);
    if (ok && s.forms.count)
        qsort_r(s.forms.at, s.forms.count, sizeof *s.forms.at, by_form, &s);
    for (size_t first = 0, past = 0; ok && first < s.forms.count; first = past) {
        while (past < s.forms.count &&
               !compare_signatures(&s, &s.forms.at[first], &s.forms.at[past]))
            past++;
        ok = add_template(&s, t, (family){&s.forms.at[first], past - first}, places);
    }
    bw_transfer_free(&s.transfer);
    void *arrays[] = {s.words.at, s.leaves.at, s.forms.at, s.numbers.at, places};
    for (size_t i = 0; i < BW_COUNT(arrays); i++)
        free(arrays[i]);
    return ok;
}

void bw_templates_free(bw_templates *t)
{
    for (size_t i = 0; i < t->templates.count; i++)
        bw_model_destroy(t->templates.at[i].model);
    free(t->templates.at);
    free(t->terms.at);
    free(t->variables.at);
    free(t->constants.at);
}
