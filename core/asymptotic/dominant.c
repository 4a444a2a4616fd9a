#include "core/asymptotic/dominant.h"

#include "core/asymptotic/far_field.h"

enum { MOST_PIVOTS = 6 };

typedef struct {
    bw_expander *expander;
    const bw_box *box;
    bw_node_id nodes[MOST_PIVOTS];
    bw_interval ranges[MOST_PIVOTS];
    int count;
} pivots;

/* The node to which a power or a constant multiple owes its size. */
static bw_node_id base_of(const bw_graph *graph, bw_node_id id)
{
    for (;;) {
        const bw_node *node = &graph->nodes.at[id];
        const bool is_scaled = node->op == BW_MUL && bw_graph_constant(graph, node->arg[0]);
        if (!is_scaled && node->op != BW_SQR && node->op != BW_ODD_POWER && node->op != BW_NEG &&
            node->op != BW_ABS && !(node->op == BW_MUL && bw_graph_constant(graph, node->arg[1])))
            return id;
        id = node->arg[is_scaled];
    }
}

/* It must be above 1 in size throughout, or below. */
static void offer(pivots *p, bw_node_id id)
{
    const bw_interval range = p->expander->values[id].range, size = bw_absolute(range);
    bool is_new = p->count < MOST_PIVOTS && !bw_is_empty(range) &&
                  !bw_graph_constant(&p->expander->problem->model->graph, id) &&
                  (size.hi < 0.999 || bw_lo(size) > 1.001);
    for (int i = 0; i < p->count; i++)
        is_new &= p->nodes[i] != id;
    if (is_new) {
        p->nodes[p->count] = id;
        p->ranges[p->count++] = range;
    }
}

static void offer_operands(pivots *p, const bw_node *node)
{
    const bw_graph *graph = &p->expander->problem->model->graph;
    const bw_node_id operand = node->arg[node->op == BW_DIV], base = base_of(graph, operand);
    const bw_node *factors = &graph->nodes.at[base];
    offer(p, base);
    for (int i = 0; i < 2 && (factors->op == BW_MUL || node->op == BW_POW); i++)
        offer(p, base_of(graph, (node->op == BW_POW ? node : factors)->arg[i]));
    if (node->op == BW_EXP)
        offer(p, operand);
}

static bool has_extreme_value(const bw_expander *e, bw_node_id id, double extreme)
{
    const bw_op op = e->problem->model->graph.nodes.at[id].op;
    const double size = bw_magnitude(e->values[id].range);
    return bw_ops[op].arity && op != BW_ADD && op != BW_SUB && op != BW_MUL && op != BW_CHI &&
           (size > extreme || size < 1 / extreme);
}

/* First the operands of the operators at which a value leaves the range of doubles. Then the
 * variables near 0, which may make a quotient 0/0; then what is merely large, and may cancel. */
static pivots find_pivots(bw_expander *e, const bw_box *box)
{
    const bw_graph *graph = &e->problem->model->graph;
    pivots p = {e, box, .count = 0};
    bw_expand_over_box(e, box);
    for (int round = 0; round < 3; round++)
        for (const uint32_t *c = e->binding.at; c < BW_PAST(e->binding); c++)
            for (size_t k = e->first_node[*c]; k < e->first_node[*c + 1]; k++) {
                const bw_node_id id = e->nodes.at[k];
                const bw_node *node = &graph->nodes.at[id];
                if (round != 1 && has_extreme_value(e, id, round ? 1e4 : 1e150))
                    offer_operands(&p, node);
                else if (round == 1 && p.count && node->op == BW_VARIABLE &&
                         bw_has_zero(box->x[node->arg[0]]))
                    offer(&p, id);
            }
    return p;
}

/* The part of the box in which the pivot has this sign, which may be 0. False if there is none. */
static bool find_part(const pivots *p, int i, int sign, bw_region *region)
{
    bw_expander *e = p->expander;
    const bw_interval range = sign < 0 ? bw_negate(p->ranges[i]) : p->ranges[i],
                      size = bw_meet(range, bw_between(0, INFINITY));
    if (sign ? range.hi <= 0 : !bw_has_zero(range))
        return false;
    const bool is_small = size.hi < 1;
    const bw_interval t = !sign      ? bw_point(2)
                          : is_small ? bw_scalar_binary(&e->scalar, BW_DIV, bw_point(1), size)
                                     : size;
    *region = (bw_region){p->box, bw_parameter_over(&e->scalar, t), .pivot = p->nodes[i],
                          .sign = sign, .power = is_small ? -1 : 1};
    return true;
}

bool bw_refutes_by_dominant_term(bw_expander *e, const bw_box *box)
{
    const pivots p = find_pivots(e, box);
    for (int i = 0; i < p.count; i++) {
        bool is_refuted = true;
        bw_region region;
        for (int sign = -1; is_refuted && sign <= 1; sign++)
            is_refuted =
                !find_part(&p, i, sign, &region) || bw_refutes_region(e, &region, SIZE_MAX);
        if (is_refuted)
            return true;
    }
    return false;
}

bool bw_falls_at_pole(bw_expander *e, const bw_box *box)
{
    const pivots p = find_pivots(e, box);
    bw_region region;
    for (int i = 0; i < p.count; i++)
        for (int sign = -1; sign <= 1; sign += 2)
            if (find_part(&p, i, sign, &region) && !bw_refutes_region(e, &region, SIZE_MAX) &&
                bw_falls_in_region(e, &region))
                return true;
    return false;
}
