/* Variables that a domain or a linear equation defines.
 *
 * The defining equation stays, so the variable still gets its value and keeps its bounds. The other
 * constraints read the definition in its place. Then x*y is seen to be a square where x = y, and an
 * equation that repeats another under other names is seen to do so.
 *
 * The objective stays as written, so that its bound holds on all of the best solution's box. */
#include <stdlib.h>

#include "core/presolve/rules.h"

enum { MOST_ROUNDS = 64, MOST_VISITS = 1 << 22, MOST_TERMS = 8 };

/* One round makes definitions that do not read each other's variables. */
typedef struct {
    bw_presolver *presolver;
    size_t nodes;        /* when the round began */
    bool *is_linear;     /* by node: rational multiples of real variables, and a rational */
    uint32_t *readers;   /* by node of a variable: the comparisons that read it */
    bw_node_id *images;  /* by node: what takes its place */
    bool *is_in_use;     /* by node of a variable: a definition reads it */
    bool *is_definition; /* by comparison */
    size_t defined, visits;
} substitution;

static bw_variable *variable_of(const bw_model *model, bw_node_id id)
{
    return &model->variables.at[model->graph.nodes.at[id].arg[0]];
}

static bool is_rational(const bw_graph *graph, bw_node_id id)
{
    return bw_graph_constant(graph, id) && bw_graph_constant(graph, id)->is_rational;
}

static bool is_linear_node(const bw_model *model, const bool *is_linear, bw_node_id id)
{
    const bw_graph *graph = &model->graph;
    const bw_node *node = &graph->nodes.at[id];
    switch (node->op) {
    case BW_CONSTANT: return is_rational(graph, id);
    case BW_VARIABLE:
        return node->arg[0] < model->variables.count && !bw_is_discrete(variable_of(model, id));
    case BW_NEG: return is_linear[node->arg[0]];
    case BW_ADD:
    case BW_SUB: return is_linear[node->arg[0]] && is_linear[node->arg[1]];
    case BW_MUL:
        return is_linear[node->arg[0]] && is_linear[node->arg[1]] &&
               (is_rational(graph, node->arg[0]) || is_rational(graph, node->arg[1]));
    case BW_DIV:
        return !node->is_partial && is_linear[node->arg[0]] && is_rational(graph, node->arg[1]);
    default: return false;
    }
}

static bool is_linear_equation(const substitution *s, const bw_comparison *comparison)
{
    const bw_model *model = s->presolver->model;
    return comparison->relation == BW_EQUAL && bw_always_binds(model, comparison) &&
           s->is_linear[comparison->expression] && s->is_linear[comparison->bound];
}

static bool is_pinned(const bw_variable *variable)
{
    return !bw_is_discrete(variable) && bw_is_point(variable->domain);
}

static bool count_readers(substitution *s)
{
    const bw_model *model = s->presolver->model;
    bw_walk *walk = &s->presolver->walk;
    for (size_t c = 0; c < model->comparisons.count; c++) {
        if (!bw_walk_from(walk, &model->graph, &model->comparisons.at[c].expression, 1))
            return false;
        for (size_t i = 0; i < walk->order.count; i++)
            s->readers[walk->order.at[i]]++;
        s->visits += walk->order.count;
    }
    return true;
}

static bool begin_round(substitution *s)
{
    const bw_model *model = s->presolver->model;
    const size_t n = s->nodes = model->graph.nodes.count;
    s->defined = 0;
    s->visits += n;
    free(s->readers);
    s->readers = bw_allocate(1, n * (2 * sizeof(uint32_t) + 2) + model->comparisons.count);
    if (!s->readers)
        return false;
    s->images = s->readers + n;
    s->is_linear = (bool *)(s->images + n);
    s->is_in_use = s->is_linear + n;
    s->is_definition = s->is_in_use + n;
    bool may_define = false;
    for (bw_node_id id = 0; id < n; id++) {
        s->images[id] = id;
        s->is_linear[id] = is_linear_node(model, s->is_linear, id);
    }
    for (size_t c = 0; c < model->comparisons.count; c++)
        may_define |= is_linear_equation(s, &model->comparisons.at[c]);
    for (size_t v = 0; v < model->variables.count; v++)
        may_define |= is_pinned(&model->variables.at[v]);
    return !may_define || count_readers(s);
}

/* Leaves the equation's terms in the presolver's addends, and its right side in `constant`. Where
 * the rationals grow too large, it leaves no terms. */
static bool read_equation(bw_presolver *p, const bw_comparison *equation, bw_node_id *constant)
{
    bw_graph *graph = &p->model->graph;
    if (!bw_flatten(graph, &p->walk, equation->expression, &p->addends))
        return false;
    size_t kept = 0;
    bool is_exact = true;
    *constant = equation->bound;
    for (size_t i = 0; i < p->addends.count; i++) {
        const bw_addend term = p->addends.at[i];
        is_exact &= is_rational(graph, term.factor);
        if (term.atom == BW_ONE_NODE)
            *constant = bw_graph_binary(graph, BW_SUB, *constant, term.factor);
        else if (term.factor != BW_ZERO_NODE)
            p->addends.at[kept++] = term;
    }
    p->addends.count = is_exact && is_rational(graph, *constant) ? kept : 0;
    return !graph->failed;
}

/* A guess: whether the bounds of the other variables imply those of this one. If they do not, the
 * constraint that reads the definition would propagate less. */
static bool is_implied_free(const bw_presolver *p, size_t own, bw_node_id constant)
{
    const bw_graph *graph = &p->model->graph;
    const bw_addend *terms = p->addends.at;
    const double divisor = bw_graph_constant(graph, terms[own].factor)->range.hi;
    double lo = bw_graph_constant(graph, constant)->range.hi / divisor, hi = lo;
    for (size_t i = 0; i < p->addends.count; i++) {
        const double slope = -bw_graph_constant(graph, terms[i].factor)->range.hi / divisor;
        const bw_interval x = variable_of(p->model, terms[i].atom)->domain;
        lo += i == own ? 0 : slope * (slope > 0 ? bw_lo(x) : x.hi);
        hi += i == own ? 0 : slope * (slope > 0 ? x.hi : bw_lo(x));
    }
    return bw_is_subset(bw_between(lo, hi), variable_of(p->model, terms[own].atom)->domain);
}

/* The term whose variable the equation is to define, or NULL. A value or an alias goes anywhere.
 * A longer definition goes into one constraint only, so that the model does not grow. */
static const bw_addend *choose_term(const substitution *s, bw_node_id constant)
{
    bw_presolver *p = s->presolver;
    const bw_addend *terms = p->addends.at, *best = NULL;
    const size_t count = p->addends.count;
    const bool is_alias = count == 2 && (terms[0].factor == terms[1].factor ||
                                         terms[0].factor == bw_graph_unary(&p->model->graph, BW_NEG,
                                                                           terms[1].factor));
    for (size_t i = 0; i < count && count <= MOST_TERMS; i++) {
        const bw_node_id id = terms[i].atom;
        if (s->readers[id] == 1 || s->images[id] != id)
            return NULL;
        const bool may_go =
            count == 1 || is_alias || (s->readers[id] == 2 && is_implied_free(p, i, constant));
        if (may_go && !s->is_in_use[id] &&
            (!best || bw_width(variable_of(p->model, id)->domain) >=
                          bw_width(variable_of(p->model, best->atom)->domain)))
            best = &terms[i];
    }
    return best;
}

static bool define_by(substitution *s, size_t c)
{
    bw_presolver *p = s->presolver;
    bw_graph *graph = &p->model->graph;
    bw_node_id constant;
    if (!read_equation(p, &p->model->comparisons.at[c], &constant))
        return false;
    const bw_addend *own = choose_term(s, constant);
    if (!own)
        return true;
    bw_node_id sum = bw_graph_binary(graph, BW_DIV, constant, own->factor);
    for (const bw_addend *term = p->addends.at; term < BW_PAST(p->addends); term++) {
        if (term == own)
            continue;
        const bw_node_id ratio = bw_graph_binary(graph, BW_DIV, term->factor, own->factor);
        if (!is_rational(graph, ratio) || !is_rational(graph, constant))
            return true;
        const bool adds = mpq_sgn(bw_graph_constant(graph, ratio)->rational) < 0;
        const bw_node_id size = adds ? bw_graph_unary(graph, BW_NEG, ratio) : ratio;
        sum = bw_graph_binary(graph, adds ? BW_ADD : BW_SUB, sum,
                              bw_graph_binary(graph, BW_MUL, size, term->atom));
        s->is_in_use[term->atom] = true;
    }
    /* As written, the equation may read more variables, in terms that cancel. */
    bw_comparison *equation = &p->model->comparisons.at[c];
    const bool is_value = p->addends.count == 1;
    equation->expression = is_value ? own->atom : bw_graph_binary(graph, BW_SUB, own->atom, sum);
    equation->bound = is_value ? sum : BW_ZERO_NODE;
    s->images[own->atom] = sum;
    s->is_definition[c] = true;
    s->defined++;
    return true;
}

static bw_node_id image_of(const substitution *s, bw_node_id id)
{
    bw_graph *graph = &s->presolver->model->graph;
    const bw_node node = graph->nodes.at[id];
    for (int i = 0; i < 3 && i < bw_ops[node.op].arity; i++)
        if (s->images[node.arg[i]] != node.arg[i])
            return bw_graph_rebuild(graph, node, s->images);
    return s->images[id];
}

static void rewrite(substitution *s)
{
    bw_model *model = s->presolver->model;
    for (bw_node_id id = 0; id < s->nodes; id++)
        s->images[id] = s->readers[id] ? image_of(s, id) : id;
    for (size_t c = 0; c < model->comparisons.count; c++) {
        bw_comparison *comparison = &model->comparisons.at[c];
        if (s->is_definition[c] || s->images[comparison->expression] == comparison->expression)
            continue;
        comparison->expression = s->images[comparison->expression];
        if (bw_graph_constant(&model->graph, comparison->expression)) { /* so a tie is exact */
            comparison->expression =
                bw_graph_binary(&model->graph, BW_SUB, comparison->expression, comparison->bound);
            comparison->bound = BW_ZERO_NODE;
        }
    }
    s->presolver->has_changed = true;
}

/* A model that is one point has nothing to gain. */
static void define_by_domains(substitution *s)
{
    bw_model *model = s->presolver->model;
    size_t pinned = 0;
    for (size_t v = 0; v < model->variables.count; v++)
        pinned += is_pinned(&model->variables.at[v]);
    for (uint32_t v = 0; v < model->variables.count && pinned < model->variables.count; v++) {
        bw_variable *variable = &model->variables.at[v];
        if (!is_pinned(variable) || variable->is_fixed)
            continue;
        s->images[bw_graph_variable(&model->graph, v)] =
            bw_graph_number(&model->graph, variable->domain.hi);
        variable->is_fixed = true;
        s->defined++;
    }
}

bool bw_substitute_variables(bw_presolver *p)
{
    substitution s = {p, .defined = 1};
    bool ok = true;
    for (int round = 0; ok && s.defined && round < MOST_ROUNDS && s.visits < MOST_VISITS; round++) {
        if (!(ok = begin_round(&s)))
            break;
        define_by_domains(&s);
        for (size_t c = 0; ok && c < p->model->comparisons.count; c++)
            ok = !is_linear_equation(&s, &p->model->comparisons.at[c]) || define_by(&s, c);
        if (ok && s.defined)
            rewrite(&s);
        ok = ok && !p->model->graph.failed;
    }
    free(s.readers);
    return ok;
}

/* The value that the equation gives a variable which no other constraint reads, if that is a double
 * in its domain; else NaN. */
static double sole_value(substitution *s, const bw_comparison *equation, bool *ok)
{
    bw_presolver *p = s->presolver;
    bw_graph *graph = &p->model->graph;
    bw_node_id constant;
    if (!is_linear_equation(s, equation) || !(*ok = read_equation(p, equation, &constant)) ||
        p->addends.count != 1 || s->readers[p->addends.at[0].atom] != 1)
        return NAN;
    const bw_node_id value = bw_graph_binary(graph, BW_DIV, constant, p->addends.at[0].factor);
    if (!is_rational(graph, value))
        return NAN;
    const bw_interval range = bw_graph_constant(graph, value)->range,
                      domain = variable_of(p->model, p->addends.at[0].atom)->domain;
    return bw_is_point(range) && bw_is_subset(range, domain) ? range.hi : NAN;
}

/* Newton's method then has one variable less to solve for, which may lie on a face of its domain.
 * If no other equation is left, these stay, so that a line is paved as any curve is. */
bool bw_fix_variables(bw_presolver *p)
{
    bw_model *model = p->model;
    substitution s = {p, .defined = 0};
    bool ok = begin_round(&s), has_others = false;
    for (int pass = 0; pass < 1 + has_others; pass++)
        for (size_t c = 0; ok && c < model->comparisons.count; c++) {
            bw_comparison *equation = &model->comparisons.at[c];
            if (equation->relation != BW_EQUAL || !bw_always_binds(model, equation))
                continue;
            const double value = sole_value(&s, equation, &ok);
            has_others |= isnan(value);
            if (pass == 0 || isnan(value))
                continue;
            bw_variable *variable = variable_of(model, p->addends.at[0].atom);
            variable->domain = bw_point(value);
            variable->is_fixed = true;
            bw_drop_comparison(p, equation);
        }
    free(s.readers);
    return ok && !model->graph.failed;
}
