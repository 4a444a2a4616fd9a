#include "io/printer/printer.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "core/base/error.h"
#include "core/model/normal.h"
#include "io/decimal.h"
#include "io/minibex/minibex.h"
#include "io/printer/quantifiers.h"

typedef struct {
    bw_model *model;
    bw_writer writer;
    bw_taken_names names;
    bw_preamble preamble;
    bw_words labels; /* by part: its name, or nothing if its place gives that */
    bw_text_buffer text;
    size_t counted, line;      /* that offset of the text is on that line */
    bw_text_buffer quotations; /* in use if the model has some apart from its source */
    bw_node_id defined;        /* the names before this node have their definitions */
    const char *an_integer; /* the name of an integer variable that has no set, if there is one */
} printer;

static void put(printer *p, const char *text) { bw_put(&p->writer, text); }

static void put_definitions(printer *p, size_t statement)
{
    for (; p->defined < p->writer.layout.defined_before[statement]; p->defined++)
        if (p->writer.layout.nodes[p->defined].is_named)
            bw_define_operation(&p->writer, p->defined);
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
    bw_put_formula(&p->writer, part);
    if (!constraint->length && !p->text.has_failed)
        quote(p, constraint, start);
    put(p, ";\n");
}

/* Each "[a, b]" that is read is a new unknown, so one that is used twice needs a name. So does one
 * in a set. */
static void put_constants(printer *p)
{
    const bw_model *model = p->model;
    for (size_t i = 0; i < model->values.count; i++)
        p->writer.layout.nodes[model->values.at[i]].uses = 2;
    const bw_text_buffer *of_bodies = &p->preamble.constants;
    const char *heading = "constants\n";
    for (bw_node_id id = 0; id < model->graph.constants.count; id++) {
        const bw_constant *constant = bw_graph_constant(&model->graph, id);
        if (constant->is_rational || p->writer.layout.nodes[id].uses < 2)
            continue;
        put(p, heading);
        heading = "";
        bw_define_constant(&p->writer, id);
    }
    put(p, of_bodies->text.count ? heading : "");
    bw_text_buffer_add(&p->text, of_bodies->text.at, of_bodies->text.count);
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
        const char *name = bw_spelt_variable(&p->writer, v);
        p->an_integer = variable->is_integer && !variable->value_count ? name : p->an_integer;
        put(p, name);
        put_traits(p, variable);
        put(p, variable->is_integer ? " integer in " : " in ");
        if (!variable->value_count)
            bw_spell_domain(&p->text, variable->domain);
        for (uint32_t i = 0; i < variable->value_count; i++) {
            put(p, i ? ", " : "{");
            bw_put_expression(&p->writer, model->values.at[variable->first_value + i],
                              BW_SUM_LEVEL);
        }
        put(p, variable->value_count ? "};\n" : ";\n");
    }
}

static void put_model(printer *p)
{
    put(p, BW_PRINTED_HEADING);
    put_constants(p);
    bw_text_buffer_add(&p->text, p->preamble.functions.text.at, p->preamble.functions.text.count);
    put_variables(p);
    p->defined = (bw_node_id)p->writer.leaves.starts.count;
    put_definitions(p, 0);
    if (p->model->sense) {
        put(p, p->model->sense == BW_MAXIMIZE ? "maximize " : "minimize ");
        bw_put_expression(&p->writer, p->model->objective, BW_SUM_LEVEL);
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
    bw_spell_constants(&p->writer);
    bw_words names = {.text = bw_model_text_buffer()};
    for (size_t v = 0; v < model->variables.count; v++) {
        const char *name = model->variables.at[v].name;
        const int marks = (int)strspn(name, "#") + 1;
        p->names.marks = marks > p->names.marks ? marks : p->names.marks;
        for (size_t op = 0; op < BW_OP_COUNT; op++)
            p->names.is_hidden[op] |= bw_ops[op].is_unreserved && !strcmp(name, bw_ops[op].name);
        bw_begin_word(&names);
        bw_text_buffer_add(&names.text, name, strlen(name) + 1);
    }
    bw_spell_names(&p->writer.leaves, &names, BW_MAX_VARIABLE_NAME);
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
    bw_take_failure(&p->text, &p->writer.leaves.text);
    bw_take_failure(&p->text, &p->labels.text);
    p->text.has_failed = p->text.has_failed || !bw_lay_out(&p->writer.layout, model);
    if (!p->text.has_failed && model->quantifiers.count)
        bw_spell_quantifiers(&p->writer, &p->preamble);
    if (!p->text.has_failed)
        put_model(p);
    if (!(model->source = bw_text_buffer_finish_model(&p->text, model->source_name, error)))
        return false;
    if (!model->quotations)
        return true;
    free(model->quotations);
    return (model->quotations = bw_text_buffer_finish(&p->quotations)) || bw_fail_memory(error);
}

/* A huge text may pass a limit of the reader, and a run that kept it could not be resumed. The
 * bodies of quantifiers are written in no particular order, so there the reading is the model. */
static bool read_back(bw_model *model, bw_error *error)
{
    if (!model->quantifiers.count && strlen(model->source) <= BW_MAX_TOKENS / 2)
        return true;
    char name[400];
    snprintf(name, sizeof name, "%.280s: in Minibex", model->source_name);
    bw_model *again = bw_model_create(name);
    bool ok = again && (again->source = strdup(model->source)) ? bw_minibex_read(again, error)
                                                               : bw_fail_memory(error);
    if (ok && model->quantifiers.count)
        ok = bw_have_same_outline(model, again)
                 ? bw_adopt_reading(model, again) || bw_fail_memory(error)
                 : bw_fail(error, BW_BAD_INPUT, "%s: a quantifier does not read back", name);
    bw_model_destroy(again);
    return ok;
}

bool bw_print_model(bw_model *model, bw_error *error)
{
    const bw_failure failure =
        model->graph.failed ? bw_graph_failure(&model->graph) : bw_normalise(model);
    if (failure)
        return bw_fail_model(error, model->source_name, failure);
    const bw_text_buffer empty = bw_model_text_buffer();
    printer p = {model, .preamble = {empty, empty}, .labels.text = empty, .text = empty, .line = 1};
    p.writer = (bw_writer){model, &p.names, &p.text, .leaves.text = empty, .stand_ins.text = empty};
    const bool ok = print(&p, error);
    bw_writer_free(&p.writer);
    bw_words_free(&p.labels);
    free(p.preamble.constants.text.at);
    free(p.preamble.functions.text.at);
    free(p.quotations.text.at);
    return ok && (p.writer.is_too_deep ? bw_fail_model(error, model->source_name, BW_TOO_DEEP)
                                       : read_back(model, error));
}
