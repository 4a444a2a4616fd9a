/* What the grammars of RealPaver and AbSolute share. They work on the tokens and symbols of the
 * Minibex reader, and have only scalars. */
#ifndef BW_GRAMMAR_H
#define BW_GRAMMAR_H

#include "io/minibex/reader.h"

/* expression.c */
bw_value bw_read_dialect_expression(bw_reader *r);
bw_node_id bw_read_scalar(bw_reader *r);
bw_node_id bw_read_dialect_interval(bw_reader *r);
/* The node of the next token, which must be a declared name. */
bw_node_id bw_read_declared_name(bw_reader *r);
/* Whether the token is the word: in lower case, or in another that is no name of the model's. */
bool bw_is_builtin_word(bw_reader *r, const bw_token *token, const char *word);

/* blocks.c. The blocks of a file may come in any order, but names must be declared before they are
 * used. So the file is read in stages, each of which takes its own blocks and skips the others. */
typedef enum {
    BW_CONSTANTS_STAGE,
    BW_VARIABLES_STAGE,
    BW_DEFINITIONS_STAGE,
    BW_OBJECTIVE_STAGE,
    BW_CONSTRAINTS_STAGE,
    BW_STAGE_COUNT
} bw_stage;

void bw_read_in_stages(bw_reader *r, void (*read_stage)(bw_reader *, bw_stage));
void bw_read_constant_item(bw_reader *r); /* "name = e" */
/* An interval or a set "{a, b, ...}", whose members may be intervals. Declares the variable. */
void bw_read_domain(bw_reader *r, const bw_token *name, bool is_integer);
void bw_read_objective_item(bw_reader *r, const bw_token *at, bw_sense sense);
void bw_read_constraint_item(bw_reader *r, bw_formula_id (*read_formula)(bw_reader *));

/* convex.c: "({x = 1; y = 2}, ...)", after the word "convex". */
bw_formula_id bw_read_convex_hull(bw_reader *r);

#endif
