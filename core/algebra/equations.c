#include "core/algebra/equations.h"

#include <stdlib.h>

#include "core/model/walk.h"

/* Wherever a node is defined, its denominator is not 0, and it equals this quotient. */
typedef struct {
    bw_polynomial above, below;
} quotient;

typedef struct {
    bw_effort *effort;
    const bw_graph *graph;
    bw_polynomial_system *system;
    bw_walk walk;
    quotient *values; /* by place in the walk */
    bw_polynomial spare[2];
    mpz_t one, minus_one;
} reader;

static bool is_rational_function(const bw_graph *graph, const bw_walk *walk)
{
    for (size_t i = 0; i < walk->order.count; i++) {
        const bw_op op = graph->nodes.at[walk->order.at[i]].op;
        if (op == BW_CONSTANT
                ? !bw_graph_constant(graph, walk->order.at[i])->is_rational
                : op != BW_VARIABLE && op != BW_ADD && op != BW_SUB && op != BW_MUL &&
                      op != BW_DIV && op != BW_NEG && op != BW_SQR && op != BW_ODD_POWER)
            return false;
    }
    return true;
}

static bw_monomial monomial_of(reader *r, uint32_t variable)
{
    bw_polynomial_system *s = r->system;
    for (int v = 0; v < s->variable_count; v++)
        if (s->variables[v] == variable)
            return bw_monomial_of(v);
    if (s->variable_count == BW_POLYNOMIAL_VARIABLES) {
        r->effort->left = 0;
        return 0;
    }
    s->variables[s->variable_count] = variable;
    return bw_monomial_of(s->variable_count++);
}

static bool are_equal(const bw_polynomial *a, const bw_polynomial *b)
{
    bool is_same = a->terms.count == b->terms.count;
    for (size_t i = 0; is_same && i < a->terms.count; i++)
        is_same = a->terms.at[i].monomial == b->terms.at[i].monomial &&
                  !mpz_cmp(a->terms.at[i].coefficient, b->terms.at[i].coefficient);
    return is_same;
}

static void add(reader *r, quotient *z, const quotient *x, const quotient *y, mpz_srcptr sign)
{
    const bw_polynomial *first = &x->above, *second = &y->above;
    if (are_equal(&x->below, &y->below)) {
        bw_polynomial_scale(r->effort, &z->below, &x->below, r->one);
    } else {
        bw_polynomial_multiply(r->effort, &z->below, &x->below, &y->below);
        bw_polynomial_multiply(r->effort, &r->spare[0], first, &y->below);
        bw_polynomial_multiply(r->effort, &r->spare[1], second, &x->below);
        first = &r->spare[0];
        second = &r->spare[1];
    }
    bw_polynomial_add(r->effort, &z->above, (bw_multiple){first, r->one, 0},
                      (bw_multiple){second, sign, 0});
}

static void raise(reader *r, bw_polynomial *z, const bw_polynomial *x, uint32_t exponent)
{
    if (exponent > BW_MOST_DEGREE)
        r->effort->left = 0;
    bw_polynomial_set(r->effort, z, r->one, 0);
    for (uint32_t i = 0; i < exponent && !bw_is_spent(r->effort); i++) {
        bw_polynomial_multiply(r->effort, &r->spare[0], z, x);
        bw_polynomial_swap(z, &r->spare[0]);
    }
}

static void set_rational(reader *r, quotient *z, mpq_srcptr value)
{
    bw_polynomial_set(r->effort, &z->above, mpq_numref(value), 0);
    bw_polynomial_set(r->effort, &z->below, mpq_denref(value), 0);
}

static void read_node(reader *r, quotient *z, bw_node_id id)
{
    const bw_node *node = &r->graph->nodes.at[id];
    const int arity = bw_ops[node->op].arity;
    const quotient *x = arity ? &r->values[r->walk.place.at[node->arg[0]]] : z,
                   *y = arity > 1 ? &r->values[r->walk.place.at[node->arg[1]]] : x;
    switch (node->op) {
    case BW_CONSTANT: set_rational(r, z, bw_graph_constant(r->graph, id)->rational); break;
    case BW_VARIABLE:
        bw_polynomial_set(r->effort, &z->above, r->one, monomial_of(r, node->arg[0]));
        bw_polynomial_set(r->effort, &z->below, r->one, 0);
        break;
    case BW_ADD: add(r, z, x, y, r->one); break;
    case BW_SUB: add(r, z, x, y, r->minus_one); break;
    case BW_NEG:
        bw_polynomial_scale(r->effort, &z->above, &x->above, r->minus_one);
        bw_polynomial_scale(r->effort, &z->below, &x->below, r->one);
        break;
    case BW_ODD_POWER:
        raise(r, &z->above, &x->above, node->arg[1]);
        raise(r, &z->below, &x->below, node->arg[1]);
        break;
    default: /* a product, a square or a quotient */
        bw_polynomial_multiply(r->effort, &z->above, &x->above,
                               node->op == BW_DIV ? &y->below : &y->above);
        bw_polynomial_multiply(r->effort, &z->below, &x->below,
                               node->op == BW_DIV ? &y->above : &y->below);
    }
}

/* The walk has reached the equation's expression. */
static void read_equation(reader *r, mpq_srcptr bound)
{
    const size_t count = r->walk.order.count;
    if (!(r->values = bw_allocate(count + 2, sizeof *r->values)) ||
        !BW_RESERVE(r->system->polynomials, 1))
        r->effort->left = 0;
    for (size_t i = 0; i < count && !bw_is_spent(r->effort); i++)
        read_node(r, &r->values[i], r->walk.order.at[i]);
    if (!bw_is_spent(r->effort)) {
        quotient *difference = &r->values[count + 1];
        set_rational(r, &r->values[count], bound);
        add(r, difference, &r->values[count - 1], &r->values[count], r->minus_one);
        bw_polynomials *list = &r->system->polynomials;
        list->at[list->count++] = difference->above;
        difference->above = (bw_polynomial){0};
    }
    for (size_t i = 0; r->values && i < count + 2; i++) {
        bw_polynomial_free(&r->values[i].above);
        bw_polynomial_free(&r->values[i].below);
    }
    free(r->values);
}

void bw_read_polynomial_system(bw_effort *effort, const bw_model *model,
                               bw_polynomial_system *system)
{
    reader r = {effort, &model->graph, .system = system};
    mpz_init_set_si(r.one, 1);
    mpz_init_set_si(r.minus_one, -1);
    for (size_t c = 0; c < model->comparisons.count && !bw_is_spent(effort); c++) {
        const bw_comparison *equation = &model->comparisons.at[c];
        const bw_constant *bound = bw_graph_constant(r.graph, equation->bound);
        if (equation->relation == BW_EQUAL && equation->guard == BW_TRUNK && bound->is_rational &&
            bw_walk_from(&r.walk, r.graph, &equation->expression, 1) &&
            is_rational_function(r.graph, &r.walk))
            read_equation(&r, bound->rational);
    }
    mpz_clears(r.one, r.minus_one, NULL);
    bw_polynomial_free(&r.spare[0]);
    bw_polynomial_free(&r.spare[1]);
    bw_walk_free(&r.walk);
}
