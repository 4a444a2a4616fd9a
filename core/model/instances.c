#include "core/model/instances.h"

#include <stdlib.h>

#include "core/model/transfer.h"

typedef struct {
    bw_transfer transfer; /* first, so that a pointer to it is one to the whole */
    bw_instances *instances;
} expander;

static size_t copies_of(const bw_quantifier *q, size_t copies)
{
    return q->kind == BW_FORALL ? copies : q->kind == BW_EXISTS;
}

/* Of the model with its instances, in nodes. */
static double size_of(const bw_model *model, size_t copies)
{
    double size = (double)model->graph.nodes.count;
    for (const bw_quantifier *q = model->quantifiers.at; q < BW_PAST(model->quantifiers); q++)
        size += (double)copies_of(q, copies) * size_of(q->body, copies);
    return size;
}

static bool replace(bw_transfer *outer, const bw_quantifier *q);

static bool copy_constraints(expander *e, uint32_t first, uint32_t past)
{
    return bw_transfer_walk(&e->transfer, &(bw_conjunct){0, first, past}, 1) &&
           bw_transfer_nodes(&e->transfer) &&
           bw_transfer_range(&e->transfer, BW_TRUNK, first, past);
}

static bool replace(bw_transfer *outer, const bw_quantifier *q)
{
    bw_instances *instances = ((expander *)outer)->instances;
    const bw_model *body = q->body;
    const size_t given = q->arguments.count, bound = body->variables.count - given,
                 copies = copies_of(q, instances->copies), first = outer->to->variables.count;
    if (!copies)
        return bw_model_copy_quantifier(outer->to, q, outer->places);
    uint32_t *places = bw_allocate(body->variables.count, sizeof *places);
    expander e = {{body, &body->graph, outer->to, places, .replace = replace}, instances};
    bool ok = places && (q->kind != BW_FORALL ||
                         BW_PUSH(instances->groups, (bw_instance_group){q, (uint32_t)first}));
    for (size_t i = 0; ok && i < copies * bound; i++)
        ok = bw_transfer_variable(&e.transfer, given + i % bound);
    for (size_t copy = 0; ok && copy < copies; copy++) {
        for (size_t v = 0; v < body->variables.count; v++)
            places[v] = v < given ? outer->places[q->arguments.at[v]]
                                  : (uint32_t)(first + copy * bound + v - given);
        ok = copy_constraints(&e, 0, (uint32_t)body->comparisons.count);
    }
    bw_transfer_free(&e.transfer);
    free(places);
    return ok;
}

/* The appended variables and their comparisons come last here too. */
static bool expand(bw_instances *instances, const bw_model *model, uint32_t *places)
{
    bw_model *to = instances->model;
    expander e = {{model, &model->graph, to, places, .replace = replace}, instances};
    const size_t variables[] = {0, bw_stated_variables(model), model->variables.count},
                 comparisons[] = {0, bw_stated_comparisons(model), model->comparisons.count};
    bool ok = bw_model_add_constraint(to, NULL, 0) && bw_model_add_part(to, 0, NULL);
    for (int i = 0; i < 2; i++) {
        for (size_t v = variables[i]; ok && v < variables[i + 1]; v++) {
            places[v] = (uint32_t)to->variables.count;
            ok = bw_transfer_variable(&e.transfer, v);
        }
        ok = ok && copy_constraints(&e, (uint32_t)comparisons[i], (uint32_t)comparisons[i + 1]);
    }
    to->appended = model->appended;
    bw_transfer_free(&e.transfer);
    return ok;
}

/* At most one instance more than there are variables is active at an optimum, and an exchange needs
 * some to spare. */
bool bw_instances_init(bw_instances *instances, const bw_model *model)
{
    enum { MOST_COPIES = 24, USUAL_SIZE = 2000, LARGEST_SIZE = 100000 };
    const size_t wanted = bw_stated_variables(model) + 5;
    *instances = (bw_instances){.copies = wanted < MOST_COPIES ? wanted : MOST_COPIES};
    while (instances->copies > 3 && size_of(model, instances->copies) > USUAL_SIZE)
        instances->copies--;
    const double size = size_of(model, instances->copies);
    if (size > LARGEST_SIZE || size == (double)model->graph.nodes.count)
        return true;
    uint32_t *places = bw_allocate(model->variables.count, sizeof *places);
    const bool ok = places && (instances->model = bw_model_create(model->source_name)) &&
                    expand(instances, model, places);
    free(places);
    return ok;
}

void bw_instances_free(bw_instances *instances)
{
    bw_model_destroy(instances->model);
    free(instances->groups.at);
}
