#include "core/problem/centring.h"

#include <stdlib.h>

#include "core/relax/flatten.h"

enum { MOST_DEGREE = 8 };

/* variable^degree; or a degree of 0 for anything else. */
typedef struct {
    bw_node_id variable;
    uint32_t degree;
} power;

static power power_of(const bw_graph *graph, bw_node_id id, int depth)
{
    const bw_node *node = &graph->nodes.at[id];
    if (node->op == BW_VARIABLE)
        return (power){id, 1};
    if (depth == MOST_DEGREE || (node->op != BW_SQR && node->op != BW_MUL &&
                                 (node->op != BW_ODD_POWER || node->arg[1] > MOST_DEGREE)))
        return (power){0};
    power p = power_of(graph, node->arg[0], depth + 1);
    if (node->op != BW_MUL) {
        p.degree *= node->op == BW_SQR ? 2 : node->arg[1];
    } else if (p.degree) {
        const power other = power_of(graph, node->arg[1], depth + 1);
        p.degree = other.degree && other.variable == p.variable ? p.degree + other.degree : 0;
    }
    return p.degree <= MOST_DEGREE ? p : (power){0};
}

typedef struct {
    bw_node_id variable;
    uint32_t degree;
    bw_node_id coefficients[MOST_DEGREE + 1]; /* constants */
} polynomial;

static double size_of(const bw_graph *graph, bw_node_id constant)
{
    const bw_constant *k = bw_graph_constant(graph, constant);
    return k ? bw_magnitude(k->range) : INFINITY;
}

/* The centred form; or BW_NO_NODE if there is no term to remove. Its terms are as large near x = 0
 * as at the centre, and so are their rounding errors. So it is also refused unless the sum has a
 * constant that is nearly as large, and errs as much anyway. */
static bw_node_id centred(bw_graph *graph, polynomial p, double size_of_constant)
{
    enum { MOST_LOSS = 1000 };
    const uint32_t n = p.degree;
    bw_node_id *c = p.coefficients;
    const bw_constant *leading = bw_graph_constant(graph, c[n]);
    if (n < 2 || c[n - 1] == BW_ZERO_NODE || !leading || bw_has_zero(leading->range))
        return BW_NO_NODE;
    const bw_node_id centre =
        bw_graph_binary(graph, BW_DIV, c[n - 1],
                        bw_graph_binary(graph, BW_MUL, bw_graph_number(graph, -(double)n), c[n]));
    double size = 0;
    for (uint32_t k = n; k > 0; k--)
        size = (size + size_of(graph, c[k])) * 2 * size_of(graph, centre);
    if (!(size < MOST_LOSS * size_of_constant))
        return BW_NO_NODE;
    for (uint32_t i = 0; i < n; i++) /* Taylor's shift, by repeated synthetic division */
        for (uint32_t k = n; k-- > i;)
            c[k] = bw_graph_add_product(graph, c[k], centre, c[k + 1]);
    c[n - 1] = BW_ZERO_NODE; /* as it is in truth, also where the constants are only enclosed */
    const bw_node_id u = bw_graph_binary(graph, BW_SUB, p.variable, centre);
    bw_node_id form = c[n];
    for (uint32_t above = n, k = n; k-- > 0;)
        if (c[k] != BW_ZERO_NODE || k == 0) {
            form = bw_graph_add_product(graph, c[k], form,
                                        bw_graph_power(graph, u, (int32_t)(above - k)));
            above = k;
        }
    return form;
}

typedef struct {
    power power;
    bw_addend addend;
} monomial;

static int by_variable(const void *a, const void *b)
{
    const monomial *x = a, *y = b;
    if (x->power.variable != y->power.variable)
        return x->power.variable < y->power.variable ? -1 : 1;
    return (x->addend.atom > y->addend.atom) - (x->addend.atom < y->addend.atom);
}

/* The sum of the terms, which it sorts; or BW_NO_NODE if they hold no polynomial to centre. */
static bw_node_id rebuild(bw_graph *graph, monomial *terms, size_t count, double size_of_constant)
{
    qsort(terms, count, sizeof *terms, by_variable);
    bw_node_id sum = BW_ZERO_NODE;
    bool has_changed = false;
    for (size_t first = 0, past = 0; first < count; first = past) {
        polynomial p = {.variable = terms[first].power.variable};
        for (; past < count && terms[past].power.variable == p.variable; past++) {
            const uint32_t k = terms[past].power.degree;
            if (k)
                p.coefficients[k] =
                    bw_graph_binary(graph, BW_ADD, p.coefficients[k], terms[past].addend.factor);
            p.degree = k > p.degree ? k : p.degree;
        }
        const bw_node_id form = centred(graph, p, size_of_constant);
        has_changed |= form != BW_NO_NODE;
        if (form != BW_NO_NODE)
            sum = bw_graph_binary(graph, BW_ADD, sum, form);
        for (size_t i = first; form == BW_NO_NODE && i < past; i++)
            sum = bw_graph_add_product(graph, sum, terms[i].addend.factor, terms[i].addend.atom);
    }
    return has_changed && !graph->failed ? sum : BW_NO_NODE;
}

static bool centre_condition(bw_problem *problem, bw_graph *graph, bw_walk *walk, size_t c)
{
    const bw_comparison *comparison = &problem->model->comparisons.at[c];
    bw_addends sum = {0};
    monomial *terms = bw_flatten(graph, walk, comparison->expression, &sum)
                          ? bw_allocate(sum.count, sizeof *terms)
                          : NULL;
    double size_of_constant = size_of(graph, comparison->bound);
    for (size_t i = 0; terms && i < sum.count; i++) {
        const power p = power_of(graph, sum.at[i].atom, 0);
        terms[i] = (monomial){p.degree ? p : (power){0}, sum.at[i]};
        size_of_constant += sum.at[i].atom == BW_ONE_NODE ? size_of(graph, sum.at[i].factor) : 0;
    }
    const bw_node_id form = terms ? rebuild(graph, terms, sum.count, size_of_constant) : BW_NO_NODE;
    bw_tape tape = {0}, *old = &problem->conditions[c].tape;
    const bool ok = (terms || graph->failed) &&
                    (form == BW_NO_NODE || bw_tape_compile(&tape, graph, walk, &form, 1));
    if (ok && tape.variables.count == old->variables.count) { /* none has cancelled */
        const bw_tape plain = *old;
        *old = tape;
        tape = plain;
        bw_make_room_for(problem, old);
    }
    bw_tape_free(&tape);
    free(terms);
    free(sum.at);
    return ok;
}

/* A test that saves copying the graph for most models. Flattening would forget where a term that
 * cancels is undefined, so the tape must be regular. */
static bool may_hold_polynomial(const bw_condition *condition)
{
    const bw_tape *tape = &condition->tape;
    bool has_power = false;
    for (const bw_instruction *i = tape->code.at; i < BW_PAST(tape->code); i++)
        has_power |=
            (i->op == BW_SQR || i->op == BW_ODD_POWER) && i->arg[0] < tape->variables.count;
    return has_power && tape->repeats && tape->is_regular && !tape->is_lazy &&
           !condition->is_discrete && !condition->quantified;
}

bool bw_centre_polynomials(bw_problem *problem)
{
    bw_graph graph = {0};
    bw_walk walk = {0};
    bool ok = true;
    for (size_t c = 0; ok && !graph.failed && c < problem->shape.comparisons; c++)
        if (may_hold_polynomial(&problem->conditions[c]))
            ok = (graph.nodes.count || bw_graph_copy(&graph, &problem->model->graph)) &&
                 centre_condition(problem, &graph, &walk, c);
    bw_graph_free(&graph);
    bw_walk_free(&walk);
    return ok;
}
