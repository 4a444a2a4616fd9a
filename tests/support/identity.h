/* That a printed model reads back as itself. The fuzzer uses this too, so it needs no cmocka. */
#ifndef TEST_IDENTITY_H
#define TEST_IDENTITY_H

#include <string.h>

#include "core/model/model.h"

static inline bool is_same_interval(bw_interval a, bw_interval b)
{
    return a.neg_lo == b.neg_lo && a.hi == b.hi;
}

static inline bool is_same_graph(const bw_graph *a, const bw_graph *b)
{
    bool is_same = a->nodes.count == b->nodes.count && a->constants.count == b->constants.count &&
                   !memcmp(a->nodes.at, b->nodes.at, a->nodes.count * sizeof *a->nodes.at);
    for (size_t i = 0; is_same && i < a->constants.count; i++) {
        const bw_constant *x = &a->constants.at[i], *y = &b->constants.at[i];
        is_same = is_same_interval(x->range, y->range) && x->is_rational == y->is_rational &&
                  (!x->is_rational || mpq_equal(x->rational, y->rational));
    }
    return is_same;
}

/* A name that cannot be printed as it is gets a '~'. */
static inline bool is_same_variable(const bw_model *a, const bw_model *b, size_t v)
{
    const bw_variable *x = &a->variables.at[v], *y = &b->variables.at[v];
    return (!strcmp(x->name, y->name) || strchr(y->name, '~')) &&
           is_same_interval(x->domain, y->domain) && x->is_integer == y->is_integer &&
           x->is_periodic == y->is_periodic && x->has_law == y->has_law &&
           is_same_interval(x->mean, y->mean) && is_same_interval(x->deviation, y->deviation) &&
           x->value_count == y->value_count &&
           (!x->value_count || !memcmp(a->values.at + x->first_value, b->values.at + y->first_value,
                                       x->value_count * sizeof *a->values.at));
}

static inline bool is_same_part(const bw_model *a, const bw_model *b, size_t i)
{
    const bw_part *x = &a->parts.at[i], *y = &b->parts.at[i];
    const bw_constraint *own = &a->constraints.at[x->constraint],
                        *read = &b->constraints.at[y->constraint];
    return x->first == y->first && x->past == y->past && own->cost == read->cost &&
           (!strncmp(own->name, read->name, strlen(own->name)) || strchr(read->name, '~'));
}

/* What differs between a model and the one that its text gave; NULL if nothing does. */
static inline const char *difference_of(const bw_model *a, const bw_model *b)
{
    if (a->variables.count != b->variables.count || a->parts.count != b->parts.count ||
        a->comparisons.count != b->comparisons.count || a->branches.count != b->branches.count)
        return "a count";
    if (!is_same_graph(&a->graph, &b->graph))
        return "the graph";
    for (size_t v = 0; v < a->variables.count; v++)
        if (!is_same_variable(a, b, v))
            return "a variable";
    for (size_t i = 0; i < a->parts.count; i++)
        if (!is_same_part(a, b, i))
            return "a part";
    for (size_t c = 0; c < a->comparisons.count; c++) {
        const bw_comparison *x = &a->comparisons.at[c], *y = &b->comparisons.at[c];
        if (x->expression != y->expression || x->bound != y->bound || x->relation != y->relation ||
            x->part != y->part || x->guard != y->guard)
            return "a comparison";
    }
    for (size_t k = 0; k < a->branches.count; k++) {
        const bw_branch *x = &a->branches.at[k], *y = &b->branches.at[k];
        if (x->is_choice != y->is_choice || x->parent != y->parent || x->end != y->end ||
            x->first != y->first || x->past != y->past)
            return "a branch";
    }
    return a->sense != b->sense || a->objective != b->objective ? "the objective" : NULL;
}

#endif
