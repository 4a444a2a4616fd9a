/* A tape: expressions compiled to a flat, immutable list of instructions over numbered slots.
 * The first slots hold the variables that the tape reads. */
#ifndef BW_TAPE_H
#define BW_TAPE_H

#include "core/model/walk.h"

typedef struct {
    uint8_t op;
    uint8_t arity;
    uint8_t cost;      /* from bw_ops; if not 0, slot out + 1 keeps the forward value */
    bool may_be_empty; /* the backward pass can empty this slot, so it must look */
    bool accumulates;  /* a BW_SCALE that adds arg[1] to its product; only in a forward tape */
    uint32_t out, arg[3];
    uint32_t exponent;
    bw_interval constant, reciprocal;
} bw_instruction;

typedef struct {
    BW_ARRAY(bw_instruction) code;
    bw_indices variables;       /* by slot, in rising order */
    BW_ARRAY(uint32_t) outputs; /* the slot of each expression */
    uint32_t slot_count;
    bool is_regular;  /* defined and continuous everywhere */
    bool is_lazy;     /* has a chi, below which an operand may be undefined without harm */
    bool is_forward;  /* can only be evaluated, since just its variables and outputs keep a slot */
    uint32_t repeats; /* uses of a value after its first; with none, HC4-revise is idempotent */
} bw_tape;

/* Output k of the tape is expressions[k]. On failure the tape must still be freed. Call under
 * rounding to nearest. */
bool bw_tape_compile(bw_tape *tape, const bw_graph *graph, bw_walk *walk,
                     const bw_node_id *expressions, size_t count);
/* The same, for a tape that needs no backward pass. It gives the same values in less time. */
bool bw_tape_compile_forward(bw_tape *tape, const bw_graph *graph, bw_walk *walk,
                             const bw_node_id *expressions, size_t count);
void bw_tape_free(bw_tape *tape);

#endif
