#include "core/model/graph.h"

#include <stdlib.h>
#include <string.h>

#include "core/model/fold.h"

/* What was asked for, and the node that answers it. */
struct bw_memo {
    uint32_t key[4];
    bw_node_id id;
};

static size_t hash_of(const uint32_t key[4])
{
    uint64_t hash = 0;
    for (int i = 0; i < 4; i++)
        hash = (hash ^ hash >> 29 ^ key[i]) * 0x9e3779b97f4a7c15;
    return hash >> 32;
}

/* Enters a memo that the table lacks. */
static void enter_memo(bw_graph *graph, size_t place)
{
    size_t i = hash_of(graph->memos.at[place].key);
    while (graph->table[i & (graph->table_size - 1)])
        i++;
    graph->table[i & (graph->table_size - 1)] = (uint32_t)place + 1;
}

static bool resize_table(bw_graph *graph, size_t size)
{
    uint32_t *table = calloc(size, sizeof *table);
    if (!table)
        return false;
    free(graph->table);
    graph->table = table;
    graph->table_size = size;
    enum { AHEAD = 16 }; /* a large table misses the cache at each entry */
    for (size_t place = 0; place < graph->memos.count; place++) {
        if (place + AHEAD < graph->memos.count)
            __builtin_prefetch(&table[hash_of(graph->memos.at[place + AHEAD].key) & (size - 1)]);
        enter_memo(graph, place);
    }
    return true;
}

static bw_node_id fail(bw_graph *graph)
{
    graph->failed = true;
    return BW_ZERO_NODE;
}

bw_failure bw_graph_failure(const bw_graph *graph)
{
    return !graph->failed                          ? BW_NO_FAILURE
           : graph->nodes.count >= BW_MAX_NODES    ? BW_TOO_MANY_NODES
           : graph->arithmetic > BW_MAX_ARITHMETIC ? BW_TOO_MUCH_ARITHMETIC
                                                   : BW_LACKS_MEMORY;
}

bool bw_graph_spend(bw_graph *graph, size_t arithmetic)
{
    graph->arithmetic += graph->failed ? 0 : arithmetic;
    graph->failed |= graph->arithmetic > BW_MAX_ARITHMETIC;
    return !graph->failed;
}

/* A graph that has failed knows every answer, so that the loop in hand ends quickly. */
static bw_node_id recall(const bw_graph *graph, const uint32_t key[4])
{
    if (graph->failed)
        return BW_ZERO_NODE;
    for (size_t i = hash_of(key);; i++) {
        const uint32_t place = graph->table[i & (graph->table_size - 1)];
        if (!place)
            return BW_NO_NODE;
        const struct bw_memo *memo = &graph->memos.at[place - 1];
        if (!memcmp(memo->key, key, sizeof memo->key))
            return memo->id;
    }
}

static bw_node_id remember(bw_graph *graph, const uint32_t key[4], bw_node_id id)
{
    const bool is_crowded = 2 * graph->memos.count >= graph->table_size;
    if (graph->failed || (is_crowded && !resize_table(graph, 2 * graph->table_size)) ||
        !BW_PUSH(graph->memos, (struct bw_memo){{key[0], key[1], key[2], key[3]}, id}))
        return fail(graph);
    enter_memo(graph, graph->memos.count - 1);
    return id;
}

static bw_node_id append(bw_graph *graph, bw_node node)
{
    if (graph->nodes.count >= BW_MAX_NODES || !BW_PUSH(graph->nodes, node))
        return fail(graph);
    return (bw_node_id)graph->nodes.count - 1;
}

/* `value` may be NULL. */
static bw_node_id append_constant(bw_graph *graph, bw_interval range, mpq_srcptr value)
{
    bw_constant constant = {range, value != NULL, .lower = BW_NO_NODE, .upper = BW_NO_NODE};
    if (!bw_graph_spend(graph, 4 + (value ? bw_limbs(value) / 4 : 0)) ||
        !BW_RESERVE(graph->constants, 1) || (value && !bw_has_room(0)))
        return fail(graph);
    if (value) {
        mpq_init(constant.rational);
        mpq_set(constant.rational, value);
    }
    graph->constants.at[graph->constants.count] = constant;
    return append(graph, (bw_node){BW_CONSTANT, .arg = {(uint32_t)graph->constants.count++}});
}

bool bw_graph_init(bw_graph *graph)
{
    *graph = (bw_graph){0};
    if (!resize_table(graph, 256))
        return false;
    bw_graph_number(graph, 0);
    bw_graph_number(graph, 1);
    return !graph->failed;
}

bool bw_graph_copy(bw_graph *copy, const bw_graph *graph)
{
    *copy = (bw_graph){.table = malloc(graph->table_size * sizeof *graph->table),
                       .table_size = graph->table_size};
    if (!copy->table || !BW_RESERVE(copy->memos, graph->memos.count) ||
        !BW_RESERVE(copy->nodes, graph->nodes.count) ||
        !BW_RESERVE(copy->constants, graph->constants.count))
        return false;
    memcpy(copy->table, graph->table, graph->table_size * sizeof *graph->table);
    for (size_t i = 0; i < graph->memos.count; i++)
        copy->memos.at[copy->memos.count++] = graph->memos.at[i];
    for (size_t i = 0; i < graph->nodes.count; i++)
        copy->nodes.at[copy->nodes.count++] = graph->nodes.at[i];
    for (size_t i = 0; i < graph->constants.count; i++) {
        if (graph->constants.at[i].is_rational && !bw_has_room(0))
            return false;
        bw_constant *constant = &copy->constants.at[copy->constants.count++];
        *constant = graph->constants.at[i];
        if (constant->is_rational) {
            mpq_init(constant->rational);
            mpq_set(constant->rational, graph->constants.at[i].rational);
        }
    }
    return true;
}

void bw_graph_free(bw_graph *graph)
{
    for (size_t i = 0; i < graph->constants.count; i++)
        if (graph->constants.at[i].is_rational)
            mpq_clear(graph->constants.at[i].rational);
    free(graph->nodes.at);
    free(graph->constants.at);
    free(graph->memos.at);
    free(graph->table);
    *graph = (bw_graph){0};
}

bw_node_id bw_graph_variable(bw_graph *graph, uint32_t index)
{
    const uint32_t key[4] = {BW_VARIABLE, index};
    bw_node_id id = recall(graph, key);
    if (id != BW_NO_NODE)
        return id;
    return remember(graph, key, append(graph, (bw_node){BW_VARIABLE, .arg = {index}}));
}

/* Rationals are filed under the double above them; rank 0 is that double itself. */
static void constant_key(uint32_t key[4], double above, uint32_t rank)
{
    above = above == 0 ? 0 : above;
    key[0] = BW_CONSTANT;
    key[1] = rank;
    memcpy(&key[2], &above, sizeof above);
}

bw_node_id bw_graph_number(bw_graph *graph, double exact)
{
    uint32_t key[4];
    constant_key(key, exact, 0);
    bw_node_id id = recall(graph, key);
    if (id != BW_NO_NODE)
        return id;
    mpq_t value;
    mpq_init(value);
    mpq_set_d(value, exact);
    id = remember(graph, key, append_constant(graph, bw_point(exact), value));
    mpq_clear(value);
    return id;
}

/* `range` is the narrowest interval of doubles around it. */
static bw_node_id share_rational(bw_graph *graph, mpq_srcptr value, bw_interval range)
{
    /* Past this many rationals between two doubles, more are not shared. That is merely slower. */
    enum { RANKS = 32 };
    if (bw_is_point(range))
        return bw_graph_number(graph, range.hi);
    for (uint32_t rank = 1; rank < RANKS; rank++) {
        uint32_t key[4];
        constant_key(key, range.hi, rank);
        bw_node_id id = recall(graph, key);
        if (id == BW_NO_NODE)
            return remember(graph, key, append_constant(graph, range, value));
        if (mpq_equal(bw_graph_constant(graph, id)->rational, value))
            return id;
    }
    return append_constant(graph, range, value);
}

bw_node_id bw_graph_rational(bw_graph *graph, mpq_srcptr value)
{
    return bw_graph_spend(graph, 2 + bw_limbs(value) / 4)
               ? share_rational(graph, value, bw_enclose_rational(value))
               : BW_ZERO_NODE;
}

bw_node_id bw_graph_enclosed(bw_graph *graph, bw_interval range)
{
    if (bw_is_point(range))
        return bw_graph_number(graph, range.hi);
    return append_constant(graph, range, NULL);
}

bw_node_id bw_graph_interval(bw_graph *graph, bw_node_id lower, bw_node_id upper)
{
    if (lower == upper && bw_graph_constant(graph, lower)->is_rational)
        return lower;
    bw_interval range = {bw_graph_constant(graph, lower)->range.neg_lo,
                         bw_graph_constant(graph, upper)->range.hi};
    bw_node_id id = append_constant(graph, range, NULL);
    if (!graph->failed) {
        graph->constants.at[graph->constants.count - 1].lower = lower;
        graph->constants.at[graph->constants.count - 1].upper = upper;
    }
    return id;
}

bw_node_id bw_graph_copy_constant(bw_graph *graph, const bw_constant *constant)
{
    return constant->is_rational ? share_rational(graph, constant->rational, constant->range)
                                 : bw_graph_enclosed(graph, constant->range);
}

static bw_node_id apply(bw_graph *graph, bw_op op, uint32_t x, uint32_t y, uint32_t z)
{
    const uint32_t key[4] = {op, x, y, z};
    bw_node_id id = recall(graph, key);
    if (id != BW_NO_NODE)
        return id;
    bw_node node = {op, bw_ops[op].is_partial, {x, y, z}};
    id = bw_fold(graph, &node);
    if (id == BW_NO_NODE) {
        const bw_constant *divisor = op == BW_DIV ? bw_graph_constant(graph, y) : NULL;
        if (divisor && !bw_has_zero(divisor->range))
            node.is_partial = false;
        for (int i = 0; i < 3 && i < bw_ops[op].arity; i++)
            node.is_partial |= graph->nodes.at[node.arg[i]].is_partial;
        id = append(graph, node);
    }
    return remember(graph, key, id);
}

/* The rewrites below keep both the value and the set on which it is defined. */

bw_node_id bw_graph_unary(bw_graph *graph, bw_op op, bw_node_id x)
{
    const bw_node *operand = &graph->nodes.at[x];
    if (op == BW_NEG && operand->op == BW_NEG)
        return operand->arg[0];
    if (op == BW_ONE && !operand->is_partial)
        return BW_ONE_NODE;
    return apply(graph, op, x, 0, 0);
}

bw_node_id bw_graph_binary(bw_graph *graph, bw_op op, bw_node_id x, bw_node_id y)
{
    bool commutes = op == BW_ADD || op == BW_MUL || op == BW_MIN || op == BW_MAX;
    if (commutes && x < y) { /* 0 and 1 are the first nodes, so they end up in y */
        bw_node_id larger = y;
        y = x;
        x = larger;
    }
    if (((op == BW_ADD || op == BW_SUB) && y == BW_ZERO_NODE) ||
        ((op == BW_MUL || op == BW_DIV) && y == BW_ONE_NODE))
        return x;
    if (!graph->nodes.at[x].is_partial &&
        ((op == BW_MUL && y == BW_ZERO_NODE) || (op == BW_SUB && x == y)))
        return BW_ZERO_NODE;
    if (op == BW_SUB && x == BW_ZERO_NODE)
        return bw_graph_unary(graph, BW_NEG, y);
    if ((op == BW_MIN || op == BW_MAX) && x == y)
        return x;
    if (op == BW_MUL && x == y)
        return bw_graph_unary(graph, BW_SQR, x);
    return apply(graph, op, x, y, 0);
}

bw_node_id bw_graph_chi(bw_graph *graph, bw_node_id condition, bw_node_id a, bw_node_id b)
{
    const bw_constant *known = bw_graph_constant(graph, condition);
    if (known && known->range.hi <= 0)
        return a;
    if (known && bw_lo(known->range) > 0)
        return b;
    return apply(graph, BW_CHI, condition, a, b);
}

bw_node_id bw_graph_power(bw_graph *graph, bw_node_id x, int32_t exponent)
{
    if (exponent == 0)
        return bw_graph_unary(graph, BW_ONE, x);
    uint32_t odd = exponent < 0 ? -(uint32_t)exponent : (uint32_t)exponent;
    for (; odd % 2 == 0; odd /= 2)
        x = bw_graph_unary(graph, BW_SQR, x);
    if (odd > 1)
        x = apply(graph, BW_ODD_POWER, x, odd, 0);
    return exponent < 0 ? bw_graph_binary(graph, BW_DIV, BW_ONE_NODE, x) : x;
}

bw_node_id bw_graph_rebuild(bw_graph *graph, bw_node node, const bw_node_id *images)
{
    const bw_node_id x = images[node.arg[0]];
    const int arity = bw_ops[node.op].arity;
    return node.op == BW_ODD_POWER ? bw_graph_power(graph, x, (int32_t)node.arg[1])
           : arity == 1            ? bw_graph_unary(graph, node.op, x)
           : arity == 2            ? bw_graph_binary(graph, node.op, x, images[node.arg[1]])
                        : bw_graph_chi(graph, x, images[node.arg[1]], images[node.arg[2]]);
}
