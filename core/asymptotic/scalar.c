#include "core/asymptotic/scalar.h"

#include <stdlib.h>

enum { X, Y, Z, RESULT, FORWARD_COPY, SLOTS };

bool bw_scalar_init(bw_scalar *s, const bw_kernel *kernel)
{
    const bw_shape shape = bw_shape_of(3, 0);
    *s = (bw_scalar){kernel, .operands = bw_boxes_create(&shape, 1)};
    return bw_scratch_init(&s->scratch, SLOTS) && s->operands;
}

void bw_scalar_free(bw_scalar *s)
{
    bw_scratch_free(&s->scratch);
    free(s->operands);
}

static bw_interval run_kernel(bw_scalar *s, bw_op op, const bw_interval *x, uint32_t exponent)
{
    const bw_op_info *info = &bw_ops[op];
    bw_instruction code = {(uint8_t)op,
                           (uint8_t)info->arity,
                           (uint8_t)info->cost,
                           .out = RESULT,
                           .arg = {X, info->arity > 1 ? Y : X, info->arity > 2 ? Z : X},
                           .exponent = exponent};
    uint32_t variables[3] = {X, Y, Z}, output = RESULT;
    const bw_tape tape = {{&code, 1, 1},
                          {variables, 3, 3},
                          {&output, 1, 1},
                          .slot_count = SLOTS,
                          .is_lazy = op == BW_CHI};
    for (int i = 0; i < 3; i++)
        s->operands[0]->x[i] = x[i < info->arity ? i : 0];
    bw_interval result;
    return s->kernel->evaluate(&s->scratch, &tape, s->operands, 1, &result).undefined ? bw_empty()
           : bw_holds_a_real(result)                                                  ? result
                                                                                      : bw_entire();
}

bw_interval bw_scalar_apply(bw_scalar *s, bw_op op, const bw_interval *x, uint32_t exponent)
{
    switch (op) {
    case BW_ADD: return bw_add(x[0], x[1]);
    case BW_SUB: return bw_sub(x[0], x[1]);
    case BW_MUL: return bw_times(x[0], x[1]);
    case BW_NEG: return bw_negate(x[0]);
    case BW_SQR: return bw_square(x[0]);
    case BW_ABS: return bw_absolute(x[0]);
    default: return run_kernel(s, op, x, exponent);
    }
}
