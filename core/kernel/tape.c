#include "core/kernel/tape.h"

#include <stdlib.h>

enum { NONE = INT32_MAX };

typedef struct {
    uint32_t slot, instruction, uses;
} placement;

typedef struct {
    bw_tape *tape;
    const bw_graph *graph;
    const bw_walk *walk;
    placement *placed; /* by position in the walk */
    bool failed;
} compiler;

static uint32_t emit(compiler *c, bw_instruction instruction)
{
    const bw_op_info *info = &bw_ops[instruction.op];
    instruction.arity = (uint8_t)info->arity;
    instruction.cost = (uint8_t)info->cost;
    instruction.out = c->tape->slot_count;
    for (int i = info->arity; i < 3; i++)
        instruction.arg[i] = info->arity ? instruction.arg[0] : instruction.out;
    c->tape->slot_count += info->cost ? 2 : 1;
    c->tape->is_regular &= !info->is_partial && !info->jumps;
    c->tape->is_lazy |= instruction.op == BW_CHI;
    c->failed |= !BW_PUSH(c->tape->code, instruction);
    return instruction.out;
}

/* The slot of an operand of `user`. Constants get one only here, when no operator absorbs them. */
static uint32_t use(compiler *c, bw_node_id id, bw_op user)
{
    const bw_constant *constant = bw_graph_constant(c->graph, id);
    if (constant)
        return emit(c, (bw_instruction){BW_CONSTANT, .constant = constant->range});
    placement *place = &c->placed[c->walk->place.at[id]];
    bool is_shared = ++place->uses > 1;
    c->tape->repeats += is_shared;
    /* These users narrow an operand to values that reach a part of their own range. */
    bool is_gentle = user == BW_ADD || user == BW_SUB || user == BW_SHIFT || user == BW_REFLECT ||
                     user == BW_SCALE || user == BW_SQR;
    if (place->instruction != NONE && (is_shared || !is_gentle) && !c->failed)
        c->tape->code.at[place->instruction].may_be_empty = true;
    return place->slot;
}

static bool can_scale_by(bw_interval k)
{
    return bw_magnitude(k) < 1e300 && (bw_lo(k) > 1e-300 || k.hi < -1e-300);
}

static double reciprocal_toward(double x, double direction)
{
    int exponent;
    bool is_power_of_two = fabs(frexp(x, &exponent)) == 0.5;
    return is_power_of_two ? 1 / x : nextafter(1 / x, direction);
}

static uint32_t emit_fused(compiler *c, bw_op op, bw_node_id x, bw_interval k)
{
    bw_instruction instruction = {op, .arg = {use(c, x, op)}, .constant = k};
    if (op == BW_SCALE)
        instruction.reciprocal =
            bw_between(reciprocal_toward(k.hi, -INFINITY), reciprocal_toward(bw_lo(k), INFINITY));
    return emit(c, instruction);
}

static uint32_t emit_node(compiler *c, const bw_node *node)
{
    if (node->op == BW_NEG)
        return emit_fused(c, BW_REFLECT, node->arg[0], bw_point(0));
    for (int i = 0; i < 2 && bw_ops[node->op].arity == 2; i++) {
        const bw_constant *k = bw_graph_constant(c->graph, node->arg[i]);
        bw_node_id x = node->arg[1 - i];
        if (k && node->op == BW_ADD)
            return emit_fused(c, BW_SHIFT, x, k->range);
        if (k && node->op == BW_SUB)
            return i ? emit_fused(c, BW_SHIFT, x, bw_negate(k->range))
                     : emit_fused(c, BW_REFLECT, x, k->range);
        if (k && node->op == BW_MUL && can_scale_by(k->range))
            return emit_fused(c, BW_SCALE, x, k->range);
    }
    bw_instruction instruction = {(uint8_t)node->op, .exponent = node->arg[1]};
    for (int i = 0; i < bw_ops[node->op].arity; i++)
        instruction.arg[i] = use(c, node->arg[i], node->op);
    /* The rules narrow two operands as if they were apart, so x/x gets a copy of x. */
    if (bw_ops[node->op].arity == 2 && node->arg[0] == node->arg[1])
        instruction.arg[1] = emit_fused(c, BW_SHIFT, node->arg[1], bw_point(0));
    return emit(c, instruction);
}

bool bw_tape_compile(bw_tape *tape, const bw_graph *graph, bw_walk *walk,
                     const bw_node_id *expressions, size_t count)
{
    *tape = (bw_tape){.is_regular = true};
    if (!bw_walk_from(walk, graph, expressions, count))
        return false;
    compiler c = {tape, graph, walk, bw_allocate(walk->order.count, sizeof *c.placed), false};
    if (!c.placed)
        return false;
    for (size_t i = 0; i < walk->order.count; i++) {
        const bw_node *node = &graph->nodes.at[walk->order.at[i]];
        if (node->op == BW_VARIABLE) {
            c.placed[i] = (placement){tape->slot_count++, NONE, 0};
            c.failed |= !BW_PUSH(tape->variables, node->arg[0]);
        }
    }
    for (size_t i = 0; i < walk->order.count; i++) {
        const bw_node *node = &graph->nodes.at[walk->order.at[i]];
        if (bw_ops[node->op].arity > 0) {
            uint32_t slot = emit_node(&c, node);
            c.placed[i] = (placement){slot, (uint32_t)tape->code.count - 1, 0};
        }
    }
    for (size_t i = 0; i < count; i++) {
        uint32_t slot = use(&c, expressions[i], BW_SHIFT);
        c.failed |= !BW_PUSH(tape->outputs, slot);
    }
    free(c.placed);
    return !c.failed;
}

void bw_tape_free(bw_tape *tape)
{
    free(tape->code.at);
    free(tape->variables.at);
    free(tape->outputs.at);
    *tape = (bw_tape){0};
}
