/* Expressions as a graph in which equal subexpressions are one node, and operands come before
 * their users. Constants fold exactly while they are rational, and as intervals otherwise.
 *
 * Building never fails on the spot: out of memory or past a limit, the graph sets `failed` and
 * returns BW_ZERO_NODE. Call these functions under rounding to nearest. */
#ifndef BW_GRAPH_H
#define BW_GRAPH_H

#include <stdint.h>

#include <gmp.h>

#include "core/base/array.h"
#include "core/base/interval.h"
#include "core/model/limits.h"
#include "core/model/op.h"

typedef uint32_t bw_node_id;

enum { BW_ZERO_NODE, BW_ONE_NODE, BW_NO_NODE = INT32_MAX };

typedef struct {
    uint16_t op;
    uint16_t is_partial; /* this node or one below it may be undefined */
    /* Operands. A leaf keeps its index in arg[0], and BW_ODD_POWER its exponent in arg[1]. */
    uint32_t arg[3];
} bw_node;

/* One real number inside `range`. Two constants are the same node only if they are the same
 * number: equal ranges are not enough, since narrowing one would then narrow the other. */
typedef struct {
    bw_interval range;
    bool is_rational;
    mpq_t rational;
    bw_node_id lower, upper; /* the bounds as written, for an interval; else BW_NO_NODE */
} bw_constant;

typedef struct {
    BW_ARRAY(bw_node) nodes;
    BW_ARRAY(bw_constant) constants;
    BW_ARRAY(struct bw_memo) memos;
    uint32_t *table; /* open-addressed: the place of a memo, from 1 */
    size_t table_size;
    size_t arithmetic; /* spent, of BW_MAX_ARITHMETIC */
    bool failed;
} bw_graph;

bool bw_graph_init(bw_graph *graph);
bool bw_graph_copy(bw_graph *copy, const bw_graph *graph);
void bw_graph_free(bw_graph *graph);

bw_failure bw_graph_failure(const bw_graph *graph);

/* Counts work on constants, against BW_MAX_ARITHMETIC. Returns false once the graph has failed. */
bool bw_graph_spend(bw_graph *graph, size_t arithmetic);
static inline size_t bw_limbs(mpq_srcptr x)
{
    return mpz_size(mpq_numref(x)) + mpz_size(mpq_denref(x));
}

bw_node_id bw_graph_variable(bw_graph *graph, uint32_t index);
bw_node_id bw_graph_number(bw_graph *graph, double exact);
bw_node_id bw_graph_rational(bw_graph *graph, mpq_srcptr value);
/* A new constant, known only to lie in the range. */
bw_node_id bw_graph_enclosed(bw_graph *graph, bw_interval range);
/* The same, between two constants. */
bw_node_id bw_graph_interval(bw_graph *graph, bw_node_id lower, bw_node_id upper);
/* Of another graph's constant. Each copy of one that is not rational is a new constant. */
bw_node_id bw_graph_copy_constant(bw_graph *graph, const bw_constant *constant);

bw_node_id bw_graph_unary(bw_graph *graph, bw_op op, bw_node_id x);
bw_node_id bw_graph_binary(bw_graph *graph, bw_op op, bw_node_id x, bw_node_id y);
/* z + x*y */
static inline bw_node_id bw_graph_add_product(bw_graph *graph, bw_node_id z, bw_node_id x,
                                              bw_node_id y)
{
    return bw_graph_binary(graph, BW_ADD, z, bw_graph_binary(graph, BW_MUL, x, y));
}
bw_node_id bw_graph_chi(bw_graph *graph, bw_node_id condition, bw_node_id a, bw_node_id b);
bw_node_id bw_graph_power(bw_graph *graph, bw_node_id x, int32_t exponent);
/* The operator of a node that is no leaf, on the images of its operands. */
bw_node_id bw_graph_rebuild(bw_graph *graph, bw_node node, const bw_node_id *images);

/* NULL unless the node is a constant. The pointer lasts until the graph grows. */
static inline const bw_constant *bw_graph_constant(const bw_graph *graph, bw_node_id id)
{
    const bw_node *node = &graph->nodes.at[id];
    return node->op == BW_CONSTANT ? &graph->constants.at[node->arg[0]] : NULL;
}

#endif
