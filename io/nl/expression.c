/* Expressions, which come in prefix order. They may be of any depth, so nothing recurses. */
#include "io/nl/reader.h"

static bw_nl_id read_variable(bw_nl_reader *r)
{
    const uint32_t index = bw_nl_index(r, r->variable_count + r->defined_count, "variable");
    if (index < r->variable_count)
        return index + 1;
    if (!r->defined[index - r->variable_count])
        bw_nl_refuse(r, "v%u is used before it is defined", index);
    return r->defined[index - r->variable_count];
}

static double read_finite(bw_nl_reader *r)
{
    const double value = bw_nl_real(r);
    if (isinf(value))
        bw_nl_refuse(r, "an infinite number is supported only as a bound");
    return value;
}

bw_nl_id bw_nl_read_linear(bw_nl_reader *r, uint32_t count)
{
    bw_nl_id sum = 0;
    for (uint32_t i = 0; i < count; i++) {
        bw_nl_id term = read_variable(r);
        const double factor = read_finite(r);
        bw_nl_end_record(r);
        if (factor == 0)
            continue;
        if (!BW_PUSH(r->entries, (bw_nl_entry){term - 1, factor}))
            bw_nl_refuse_memory(r);
        const bool subtracts = sum && factor < 0;
        const double shown = subtracts ? -factor : factor;
        if (shown != 1)
            term = bw_nl_operation_on(r, BW_MUL, bw_nl_number(r, shown), term);
        sum = subtracts ? bw_nl_operation_on(r, BW_SUB, sum, term) : bw_nl_add(r, sum, term);
    }
    return sum;
}

static void push_operand(bw_nl_reader *r, bw_nl_value value)
{
    bw_nl_limit_operations(r, r->operands.count);
    if (!BW_PUSH(r->operands, value))
        bw_nl_refuse_memory(r);
}

static void read_operator(bw_nl_reader *r)
{
    bw_nl_operation operation = {bw_nl_index(r, INT32_MAX, "operator"), 0, r->operands.count,
                                 r->place};
    const int arity = bw_nl_arity(r, operation.code);
    if (arity < 0) {
        bw_nl_end_record(r);
        operation.operand_count = bw_nl_count(r, "operands") * (arity == BW_NL_SLOPES ? 2 : 1);
    } else {
        operation.operand_count = (uint32_t)arity;
    }
    bw_nl_limit_operations(r, r->operations.count);
    if (!BW_PUSH(r->operations, operation))
        bw_nl_refuse_memory(r);
}

static bw_nl_id read_leaf(bw_nl_reader *r, char letter)
{
    switch (letter) {
    case 'v': return read_variable(r);
    case 'n': return bw_nl_number(r, read_finite(r));
    case 's': return bw_nl_number(r, bw_nl_integer(r, 2));
    case 'l': return bw_nl_number(r, bw_nl_integer(r, 4));
    case 'f': bw_nl_refuse(r, "calls of imported functions are not supported");
    case 'h': bw_nl_refuse(r, "strings are not supported");
    default: bw_nl_refuse(r, "expected an operator (o), a number (n) or a variable (v)");
    }
}

static void apply_ready_operators(bw_nl_reader *r)
{
    const size_t place = r->place;
    for (; r->operations.count; r->operations.count--) {
        const bw_nl_operation *top = &r->operations.at[r->operations.count - 1];
        if (r->operands.count - top->first_operand < top->operand_count)
            break;
        r->place = top->place;
        const bw_nl_value result =
            bw_nl_apply(r, top->code, r->operands.at + top->first_operand, top->operand_count);
        r->operands.count = top->first_operand;
        push_operand(r, result);
    }
    r->place = place;
}

bw_nl_value bw_nl_read_expression(bw_nl_reader *r)
{
    if (!BW_RESERVE(r->operands, 1))
        bw_nl_refuse_memory(r);
    do {
        const char letter = bw_nl_letter(r);
        if (letter == 'o')
            read_operator(r);
        else
            push_operand(r, (bw_nl_value){read_leaf(r, letter), 0});
        bw_nl_end_record(r);
        apply_ready_operators(r);
    } while (r->operations.count);
    return r->operands.at[--r->operands.count];
}
