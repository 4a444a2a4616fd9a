/* Which expressions the printer writes in place, and which it defines beforehand under a name.
 *
 * The reader makes a node when it has read its operands, and must make the operations in the order
 * that the graph has them. So a node gets a name where writing it in place would break that order.
 * It also gets one if it is long and used twice, or nested too deep. */
#ifndef BW_LAYOUT_H
#define BW_LAYOUT_H

#include "core/model/model.h"

/* No expression is written with more levels of brackets than this. */
enum { BW_PRINTED_DEPTH = 40 };

typedef struct {
    bw_node_id start;    /* the first operation that writing this one in place makes */
    uint8_t uses;        /* counted up to 2 */
    uint8_t size, depth; /* of its text, in operands and in brackets */
    bool is_named;
    bool is_swapped; /* its two operands commute, and the second is written first */
    bool is_split;   /* it is a - b in "a - b <= 0", which is written "a <= b" */
} bw_node_layout;

typedef struct {
    const bw_model *model; /* in normal form */
    bw_node_layout *nodes;
    /* By statement: the names before this node must be defined before it. Statement 0 is the
     * objective, and then comes one for each part. */
    bw_node_id *defined_before;
} bw_text_layout;

/* Returns false if memory runs out. The layout must be freed in either case. */
bool bw_lay_out(bw_text_layout *layout, const bw_model *model);
void bw_text_layout_free(bw_text_layout *layout);

/* Whether comparison c and the next are written as one: "e in [a, b]", or "e != b". */
bool bw_starts_range(const bw_model *model, uint32_t c);
bool bw_starts_disequation(const bw_model *model, uint32_t c);
bool bw_is_written_with_last(const bw_model *model, uint32_t c); /* the second of such a pair */

/* How tightly an expression holds together. An operand that is looser than its place needs
 * brackets. */
typedef enum { BW_SUM_LEVEL, BW_PRODUCT_LEVEL, BW_POWER_LEVEL, BW_ATOM_LEVEL } bw_level;

bw_level bw_level_of(bw_op op);

/* A sum or a product goes on to the left without brackets, to any length. */
static inline bool bw_goes_on(bw_op op, bw_op left)
{
    return bw_ops[op].arity == 2 && bw_level_of(op) <= BW_PRODUCT_LEVEL &&
           bw_level_of(left) >= bw_level_of(op);
}

/* In the order of the text. */
static inline bw_node_id bw_written_operand(const bw_text_layout *layout, bw_node_id id, int i)
{
    return layout->model->graph.nodes.at[id].arg[layout->nodes[id].is_swapped ? 1 - i : i];
}

#endif
