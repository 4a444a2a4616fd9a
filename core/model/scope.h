/* The names that a model's text declared: constants, variables, abbreviations and functions. A
 * model keeps them so that constraints which are added later can use them. */
#ifndef BW_SCOPE_H
#define BW_SCOPE_H

#include "core/model/graph.h"

typedef enum {
    BW_SYMBOL_CONSTANT,
    BW_SYMBOL_VARIABLE,
    BW_SYMBOL_LOCAL, /* an abbreviation, a parameter or a counter */
    BW_SYMBOL_FUNCTION
} bw_symbol_kind;

typedef struct {
    bw_symbol_kind kind;
    /* In the scope's text: its name, and for a function the definition, which each call reads. */
    uint32_t offset, length;
    const struct bw_dialect *dialect; /* of that text; NULL for Minibex */
    uint32_t line;
    uint32_t rows, columns, pages;
    /* Its value: `count` of the scope's entries from `first`; or, with none, the node `first`. */
    uint32_t first, count;
    bool is_infinite;
} bw_declaration;

typedef struct {
    BW_ARRAY(bw_declaration) declarations;
    bw_bytes text;
    bw_indices entries;
    size_t variables; /* how many of the model's it declares; the rest go by their own names */
    /* The entries are nodes of the model's graph, unless the model is in normal form
     * (core/model/normal.h). They are then nodes of this one, which is the graph that it had. */
    bw_graph graph;
    bw_node_id *origins; /* by node of the normal form: the same node of this graph */
} bw_scope;

#endif
