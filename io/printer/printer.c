#include "io/printer/printer.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "core/base/error.h"
#include "core/model/normal.h"
#include "io/decimal.h"
#include "io/minibex/minibex.h"
#include "io/printer/layout.h"
#include "io/printer/spelling.h"

typedef struct {
    bw_model *model;
    bw_text_layout layout;
    bw_words leaves; /* by node: the constants and the variables, which come first */
    bw_words labels; /* by part: its name, or nothing if its place gives that */
    int marks;       /* our own names start with more '#' than any variable's */
    bw_text_buffer text;
    size_t counted, line;      /* that offset of the text is on that line */
    bw_text_buffer quotations; /* in use if the model has some apart from its source */
    bw_node_id defined;        /* the names before this node have their definitions */
    bw_indices chain;       /* a stack of the operations whose right operands are still to come */
    const char *an_integer; /* the name of an integer variable that has no set, if there is one */
    bool is_hidden[BW_OP_COUNT]; /* a variable has that function's name */
    bool is_too_deep;
} printer;

static void put(printer *p, const char *text) { bw_text_buffer_add(&p->text, text, strlen(text)); }

static void put_name(printer *p, bw_node_id id)
{
    put(p, "\"");
    for (int i = 0; i < p->marks; i++)
        put(p, "#");
    bw_text_buffer_print(&p->text, "%u\"", id);
}

static bool is_infix(bw_op op)
{
    return op == BW_ADD || op == BW_SUB || op == BW_MUL || op == BW_DIV;
}

static void put_operation(printer *p, bw_node_id id);

static void put_expression(printer *p, bw_node_id id, bw_level place)
{
    if (p->layout.nodes[id].is_named) {
        put_name(p, id);
        return;
    }
    const char *leaf = id < p->leaves.starts.count ? bw_word_at(&p->leaves, id) : NULL;
    const bw_op op = leaf && *leaf == '-' ? BW_NEG : p->model->graph.nodes.at[id].op;
    const size_t brackets = bw_level_of(op) < place;
    bw_text_buffer_add(&p->text, "(", brackets);
    if (leaf)
        put(p, leaf);
    else
        put_operation(p, id);
    bw_text_buffer_add(&p->text, ")", brackets);
}

/* A sum or a product may be of any length, so its left operands are followed without recursion. */
static void put_chain(printer *p, bw_node_id id)
{
    static const char *const signs[] = {
        [BW_ADD] = " + ", [BW_SUB] = " - ", [BW_MUL] = "*", [BW_DIV] = "/"};
    const bw_node *nodes = p->model->graph.nodes.at;
    const size_t outer = p->chain.count;
    bw_level level;
    do {
        p->text.has_failed |= !BW_PUSH(p->chain, id);
        level = bw_level_of(nodes[id].op);
        id = bw_written_operand(&p->layout, id, 0);
    } while (is_infix(nodes[id].op) && bw_level_of(nodes[id].op) >= level &&
             !p->layout.nodes[id].is_named);
    put_expression(p, id, level);
    while (p->chain.count > outer) {
        id = p->chain.at[--p->chain.count];
        put(p, signs[nodes[id].op]);
        put_expression(p, bw_written_operand(&p->layout, id, 1), bw_level_of(nodes[id].op) + 1);
    }
}

/* The graph builds x^12 as ((x^2)^2)^3. */
static void put_whole_power(printer *p, bw_node_id id)
{
    const bw_node *nodes = p->model->graph.nodes.at;
    uint32_t exponent = nodes[id].op == BW_ONE ? 0 : nodes[id].op == BW_SQR ? 2 : nodes[id].arg[1];
    for (id = nodes[id].arg[0]; exponent && exponent <= BW_MAX_INTEGER / 2 &&
                                nodes[id].op == BW_SQR && !p->layout.nodes[id].is_named;
         id = nodes[id].arg[0])
        exponent *= 2;
    put_expression(p, id, BW_ATOM_LEVEL);
    bw_text_buffer_print(&p->text, "^%u", exponent);
}

static void put_operation(printer *p, bw_node_id id)
{
    const bw_node *node = &p->model->graph.nodes.at[id];
    if (p->text.has_failed)
        return;
    if (is_infix(node->op)) {
        put_chain(p, id);
    } else if (node->op == BW_NEG) {
        put(p, "-");
        put_expression(p, node->arg[0], BW_POWER_LEVEL);
    } else if (node->op == BW_POW) {
        put_expression(p, node->arg[0], BW_ATOM_LEVEL);
        put(p, "^");
        put_expression(p, node->arg[1], BW_ATOM_LEVEL);
    } else if (bw_level_of(node->op) == BW_POWER_LEVEL) {
        put_whole_power(p, id);
    } else {
        put(p, p->is_hidden[node->op] ? "\\" : "");
        put(p, bw_ops[node->op].name);
        for (int i = 0; i < bw_ops[node->op].arity; i++) {
            put(p, i ? ", " : "(");
            put_expression(p, bw_written_operand(&p->layout, id, i), BW_SUM_LEVEL);
        }
        put(p, ")");
    }
}

/* Returns how many comparisons it stands for. */
static uint32_t put_relation(printer *p, uint32_t c)
{
    static const char *const signs[] = {[BW_EQUAL] = " = ",
                                        [BW_AT_MOST] = " <= ",
                                        [BW_BELOW] = " < ",
                                        [BW_AT_LEAST] = " >= ",
                                        [BW_ABOVE] = " > "};
    const bw_comparison *comparison = &p->model->comparisons.at[c];
    const bw_node_id *sides = p->layout.nodes[comparison->expression].is_split
                                  ? p->model->graph.nodes.at[comparison->expression].arg
                                  : (const bw_node_id[]){comparison->expression, comparison->bound};
    const bool is_range = bw_starts_range(p->model, c),
               differs = bw_starts_disequation(p->model, c);
    put_expression(p, sides[0], BW_SUM_LEVEL);
    put(p, is_range ? " in [" : differs ? " != " : signs[comparison->relation]);
    put_expression(p, sides[1], BW_SUM_LEVEL);
    if (is_range) {
        put(p, ", ");
        put_expression(p, comparison[1].bound, BW_SUM_LEVEL);
        put(p, "]");
    }
    return is_range || differs ? 2 : 1;
}

static void put_choice(printer *p, uint32_t choice, int depth);

/* Some comparisons in a row of an alternative, with the choices among them. */
static void put_conjunction(printer *p, uint32_t alternative, uint32_t first, uint32_t past,
                            int depth)
{
    const bw_branch *branches = p->model->branches.at;
    for (uint32_t c = first; c < past;) {
        put(p, c > first ? " and " : "");
        uint32_t choice = p->model->comparisons.at[c].guard;
        if (choice == alternative) {
            c += put_relation(p, c);
            continue;
        }
        while (branches[choice].parent != alternative)
            choice = branches[choice].parent;
        const bool is_bare = (c == first && branches[choice].past == past) ||
                             (branches[choice].past == c + 2 && bw_starts_disequation(p->model, c));
        put(p, is_bare ? "" : "(");
        put_choice(p, choice, depth + !is_bare);
        put(p, is_bare ? "" : ")");
        c = branches[choice].past;
    }
}

static void put_choice(printer *p, uint32_t choice, int depth)
{
    enum { SPARE = 6 }; /* for the statement, a range and a constant */
    p->is_too_deep |= depth + BW_PRINTED_DEPTH + SPARE > BW_MAX_NESTING;
    uint32_t next = p->model->branches.at[choice].first;
    BW_EACH_BRANCH (alternative, p->model, choice) {
        const bw_branch *branch = &p->model->branches.at[alternative];
        if (branch->first < next) /* it is the second half of a "!=" */
            continue;
        put(p, alternative > choice + 1 ? " or " : "");
        next = branch->past;
        if (next == branch->first + 1)
            next = branch->first + put_relation(p, branch->first);
        else
            put_conjunction(p, alternative, branch->first, branch->past, depth);
    }
}

static void put_definitions(printer *p, size_t statement)
{
    for (; p->defined < p->layout.defined_before[statement]; p->defined++)
        if (p->layout.nodes[p->defined].is_named) {
            put(p, "  ");
            put_name(p, p->defined);
            put(p, " = ");
            put_operation(p, p->defined);
            put(p, ";\n");
        }
}

/* Gives the constraint the formula that was just printed, from `start` on. */
static void quote(printer *p, bw_constraint *constraint, size_t start)
{
    constraint->length = (uint32_t)(p->text.text.count - start);
    if (p->model->quotations) {
        constraint->offset = (uint32_t)p->quotations.text.count;
        bw_text_buffer_add(&p->quotations, p->text.text.at + start, constraint->length);
        return;
    }
    for (; p->counted < start; p->counted++)
        p->line += p->text.text.at[p->counted] == '\n';
    constraint->offset = (uint32_t)start;
    constraint->line = (uint32_t)p->line;
}

static void put_part(printer *p, size_t i)
{
    const bw_part *part = &p->model->parts.at[i];
    bw_constraint *constraint = &p->model->constraints.at[part->constraint];
    put_definitions(p, i + 1);
    put(p, "  ");
    if (constraint->cost > 0)
        bw_text_buffer_print(&p->text, "soft(%s) ", bw_numeral_of(constraint->cost).text);
    put(p, bw_word_at(&p->labels, i));
    put(p, *bw_word_at(&p->labels, i) ? ": " : "");
    const size_t start = p->text.text.count;
    if (part->first == part->past) /* it declared an integer; doing so again keeps its place */
        bw_text_buffer_print(&p->text, "integer(%s)", p->an_integer);
    put_conjunction(p, BW_TRUNK, part->first, part->past, 0);
    if (!constraint->length && !p->text.has_failed)
        quote(p, constraint, start);
    put(p, ";\n");
}

/* Each "[a, b]" that is read is a new unknown, so one that is used twice needs a name. So does one
 * in a set, where it is negated twice, since a set takes no interval as written. */
static void put_constants(printer *p)
{
    const bw_model *model = p->model;
    for (size_t i = 0; i < model->values.count; i++)
        p->layout.nodes[model->values.at[i]].uses = 2;
    const char *heading = "constants\n";
    for (bw_node_id id = 0; id < model->graph.constants.count; id++) {
        const bw_constant *constant = bw_graph_constant(&model->graph, id);
        if (constant->is_rational || p->layout.nodes[id].uses < 2)
            continue;
        put(p, heading);
        heading = "";
        put(p, "  ");
        put_name(p, id);
        bw_text_buffer_print(&p->text, " = -(-%s);\n", bw_word_at(&p->leaves, id));
        p->layout.nodes[id].is_named = true;
    }
}

static void put_traits(printer *p, const bw_variable *variable)
{
    put(p, variable->is_periodic ? " periodic" : "");
    if (!variable->has_law)
        return;
    put(p, " normal(");
    bw_spell_enclosure(&p->text, variable->mean);
    put(p, ", ");
    bw_spell_enclosure(&p->text, variable->deviation);
    put(p, ")");
}

/* cli/ampl.c reads the bounds back from these lines. */
static void put_variables(printer *p)
{
    const bw_model *model = p->model;
    put(p, "variables\n");
    for (size_t v = 0; v < model->variables.count && !p->text.has_failed; v++) {
        const bw_variable *variable = &model->variables.at[v];
        put(p, "  ");
        const char *name = bw_word_at(&p->leaves, model->graph.constants.count + v);
        p->an_integer = variable->is_integer && !variable->value_count ? name : p->an_integer;
        put(p, name);
        put_traits(p, variable);
        put(p, variable->is_integer ? " integer in " : " in ");
        if (!variable->value_count)
            bw_spell_domain(&p->text, variable->domain);
        for (uint32_t i = 0; i < variable->value_count; i++) {
            put(p, i ? ", " : "{");
            put_expression(p, model->values.at[variable->first_value + i], BW_SUM_LEVEL);
        }
        put(p, variable->value_count ? "};\n" : ";\n");
    }
}

static void put_model(printer *p)
{
    put(p, BW_PRINTED_HEADING);
    put_constants(p);
    put_variables(p);
    p->defined = (bw_node_id)p->leaves.starts.count;
    put_definitions(p, 0);
    if (p->model->sense) {
        put(p, p->model->sense == BW_MAXIMIZE ? "maximize " : "minimize ");
        put_expression(p, p->model->objective, BW_SUM_LEVEL);
        put(p, ";\n");
    }
    put(p, "constraints\n");
    for (size_t i = 0; i < p->model->parts.count && !p->text.has_failed; i++)
        put_part(p, i);
    put(p, "end\n");
}

static void spell_leaves(printer *p)
{
    const bw_model *model = p->model;
    for (size_t i = 0; i < model->graph.constants.count; i++) {
        bw_begin_word(&p->leaves);
        bw_spell_constant(&p->leaves.text, &model->graph.constants.at[i]);
        bw_end_word(&p->leaves);
    }
    bw_words names = {.text = bw_model_text_buffer()};
    for (size_t v = 0; v < model->variables.count; v++) {
        const char *name = model->variables.at[v].name;
        const int marks = (int)strspn(name, "#") + 1;
        p->marks = marks > p->marks ? marks : p->marks;
        for (size_t op = 0; op < BW_OP_COUNT; op++)
            p->is_hidden[op] |= bw_ops[op].is_unreserved && !strcmp(name, bw_ops[op].name);
        bw_begin_word(&names);
        bw_text_buffer_add(&names.text, name, strlen(name) + 1);
    }
    bw_spell_names(&p->leaves, &names, BW_MAX_VARIABLE_NAME);
    bw_words_free(&names);
}

static void spell_labels(printer *p)
{
    bw_words names = {.text = bw_model_text_buffer()};
    for (size_t i = 0; i < p->model->parts.count; i++) {
        const bw_part *part = &p->model->parts.at[i];
        const bw_constraint *constraint = &p->model->constraints.at[part->constraint];
        bw_begin_word(&names);
        if (part->counters)
            bw_text_buffer_print(&names.text, "%s(%s)", constraint->name, part->counters);
        else if (constraint->is_named || part->constraint != i)
            bw_text_buffer_add(&names.text, constraint->name, strlen(constraint->name));
        bw_end_word(&names);
    }
    bw_spell_names(&p->labels, &names, BW_MAX_CONSTRAINT_NAME);
    bw_words_free(&names);
}

static bool print(printer *p, bw_error *error)
{
    bw_model *model = p->model;
    if (model->quotations)
        bw_text_buffer_add(&p->quotations, model->quotations, strlen(model->quotations));
    spell_leaves(p);
    spell_labels(p);
    p->text.is_too_long = p->leaves.text.is_too_long || p->labels.text.is_too_long;
    p->text.has_failed =
        p->leaves.text.has_failed || p->labels.text.has_failed || !bw_lay_out(&p->layout, model);
    if (!p->text.has_failed)
        put_model(p);
    if (!(model->source = bw_text_buffer_finish_model(&p->text, model->source_name, error)))
        return false;
    if (!model->quotations)
        return true;
    free(model->quotations);
    return (model->quotations = bw_text_buffer_finish(&p->quotations)) || bw_fail_memory(error);
}

/* A huge text may pass a limit of the reader, and a run that kept it could not be resumed. */
static bool check_limits_of_reader(const bw_model *model, bw_error *error)
{
    if (strlen(model->source) <= BW_MAX_TOKENS / 2)
        return true;
    char name[400];
    snprintf(name, sizeof name, "%.280s: in Minibex", model->source_name);
    bw_model *again = bw_model_create(name);
    const bool ok = again && (again->source = strdup(model->source)) ? bw_minibex_read(again, error)
                                                                     : bw_fail_memory(error);
    bw_model_destroy(again);
    return ok;
}

bool bw_print_model(bw_model *model, bw_error *error)
{
    const bw_failure failure =
        model->graph.failed ? bw_graph_failure(&model->graph) : bw_normalise(model);
    if (failure)
        return bw_fail_model(error, model->source_name, failure);
    printer p = {model, .leaves.text = bw_model_text_buffer(),
                 .labels.text = bw_model_text_buffer(), .text = bw_model_text_buffer(), .line = 1};
    const bool ok = print(&p, error);
    bw_text_layout_free(&p.layout);
    bw_words_free(&p.leaves);
    bw_words_free(&p.labels);
    free(p.quotations.text.at);
    free(p.chain.at);
    return ok && (p.is_too_deep ? bw_fail_model(error, model->source_name, BW_TOO_DEEP)
                                : check_limits_of_reader(model, error));
}
