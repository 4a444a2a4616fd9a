/* What the parts of the Minibex reader share.
 *
 * The reader is an interpreter over a list of tokens: each expression becomes graph nodes as it
 * is read, and a loop, a sum or a function call reads its body again. An error jumps straight
 * back to bw_minibex_read, so everything allocated here must belong to the reader. */
#ifndef BW_READER_H
#define BW_READER_H

#include <setjmp.h>

#include "core/model/gradient.h"
#include "core/model/model.h"
#include "io/minibex/characters.h"
#include "io/minibex/minibex.h"

enum { BW_MAX_WARNINGS = 20, BW_MAX_REMARKS = 10 };

typedef struct {
    int kind;
    uint32_t offset, length, line;
    uint32_t meaning; /* a name's word, or a number's node */
} bw_token;

/* A scalar, vector or matrix of expressions, row by row. An array of matrices is one tall matrix
 * with several pages. */
typedef struct {
    uint32_t rows, columns, pages;
    bw_node_id scalar, *entries;
    bool is_infinite; /* oo or -oo */
} bw_value;

typedef enum {
    BW_SYMBOL_CONSTANT,
    BW_SYMBOL_VARIABLE,
    BW_SYMBOL_LOCAL,
    BW_SYMBOL_FUNCTION
} bw_symbol_kind;

typedef struct {
    bw_symbol_kind kind;
    const bw_token *name;
    bw_value value;
    const bw_token *parameters; /* of a function: the token after its "(" */
    int32_t shadowed;           /* the symbol that the name had before, or -1 */
    bool is_used;
} bw_symbol;

/* A distinct name. */
typedef struct {
    const char *text;
    uint32_t length;
    int32_t symbol; /* the innermost one of this name, or -1 */
    bool names_constraint;
} bw_word;

/* A formula as written, while its statement is read: a comparison, or a list of formulas. */
typedef struct {
    enum { BW_COMPARISON, BW_ALL_OF, BW_ANY_OF } kind;
    bool is_negated;
    bw_node_id left, right;
    bw_relation relation;
    uint32_t first, last, next; /* of its list, and in its parent's; 0 for none */
} bw_formula;

typedef struct {
    bw_model *model;
    bw_graph *graph;
    bw_error *error;
    const bw_origin *origin; /* NULL unless the source is a translation */
    jmp_buf escape;
    BW_ARRAY(bw_token) tokens;
    const bw_token *next;
    BW_ARRAY(bw_word) words;
    uint32_t *word_table;
    size_t word_table_size;
    BW_ARRAY(bw_symbol) symbols; /* a stack */
    /* Inside a function, symbols below this index are hidden, except constants and functions
     * that stand before the token `function_start`. */
    size_t frame;
    const bw_token *function_start;
    BW_ARRAY(bw_value) arguments; /* a stack of the lists being read */
    BW_ARRAY(void *) blocks;
    uint32_t *constraint_of; /* by token: the constraint that starts there, from 1 */
    BW_ARRAY(bw_formula) formulas;
    bw_indices unvisited, choices; /* stacks of nodes, for defined.c */
    bw_indices visited_in;         /* by node: the last search that met it */
    uint32_t searches;
    bw_walk walk;
    bw_partials partials;
    size_t added_from; /* constraints from this offset on were added later, and declare nothing */
    char counters[BW_MAX_NESTING * 12]; /* of the loops around the statement */
    const bw_token *warned[BW_MAX_WARNINGS];
    size_t warned_count, remark_count;
    bool has_typo;              /* added text drew a warning, which is in `error` */
    const bw_token *bare_comma; /* of a row like "(0,5)" in the relation being read, or NULL */
    int nesting;
    size_t steps;
} bw_reader;

/* reader.c: tokens, errors and memory */
__attribute__((format(printf, 3, 4))) _Noreturn void bw_refuse(bw_reader *r, const bw_token *at,
                                                               const char *format, ...);
_Noreturn void bw_refuse_memory(bw_reader *r);
void bw_check_graph(bw_reader *r, const bw_token *at); /* refuses, if it has failed */
__attribute__((format(printf, 3, 4))) void bw_warn(bw_reader *r, const bw_token *at,
                                                   const char *format, ...);
/* A warning that Ibex reads the text differently. Added text is not meant for Ibex, and draws none.
 */
void bw_remark(bw_reader *r, const bw_token *at, const char *what);
bool bw_may_warn(const bw_reader *r, const bw_token *at);
void *bw_reader_allocate(bw_reader *r, size_t bytes);
void bw_spend(bw_reader *r, size_t steps);
void bw_enter(bw_reader *r);
bool bw_is_word(const bw_reader *r, const bw_token *token, const char *word); /* in any case */
const bw_token *bw_take(bw_reader *r);
bool bw_accept(bw_reader *r, int kind);
bool bw_accept_word(bw_reader *r, const char *word);
void bw_expect(bw_reader *r, int kind);
const bw_token *bw_expect_name(bw_reader *r, const char *purpose);

static inline void bw_leave(bw_reader *r) { r->nesting--; }

/* The arguments of "%.*s" for a token. */
#define BW_SPELL(r, token) \
    (int)((token)->length < 60 ? (token)->length : 60), (r)->model->source + (token)->offset

/* lexer.c */
void bw_tokenize(bw_reader *r);
bw_token bw_unquoted(const bw_reader *r, const bw_token *name);

/* symbols.c */
uint32_t bw_intern(bw_reader *r, const char *text, uint32_t length);
bw_symbol *bw_find_symbol(bw_reader *r, const bw_token *name);
bw_symbol *bw_declare(bw_reader *r, bw_symbol_kind kind, const bw_token *name, bw_value value);
void bw_forget_symbols(bw_reader *r, size_t keep);
bool bw_is_visible(const bw_reader *r, size_t index);

/* advice.c */
_Noreturn void bw_refuse_next(bw_reader *r, const char *expected);
_Noreturn void bw_refuse_unknown(bw_reader *r, const bw_token *name);
void bw_warn_unused(bw_reader *r, const bw_token *name);
/* In a list of any length, where a decimal comma would pass in silence. */
bool bw_accept_comma(bw_reader *r);

/* value.c: `at` is the token to blame */
typedef struct {
    uint32_t first, count;
} bw_range;

static inline bw_value bw_scalar(bw_node_id id) { return (bw_value){1, 1, 1, .scalar = id}; }
static inline size_t bw_size(bw_value v) { return (size_t)v.rows * v.columns; }
static inline bw_node_id bw_entry(bw_value v, size_t i)
{
    return v.entries ? v.entries[i] : v.scalar;
}

bw_value bw_matrix(bw_reader *r, const bw_token *at, size_t rows, size_t columns);
bw_node_id bw_as_scalar(bw_reader *r, const bw_token *at, bw_value v);
bw_node_id bw_as_constant(bw_reader *r, const bw_token *at, bw_node_id id, const char *role);
int32_t bw_as_integer(bw_reader *r, const bw_token *at, bw_value v, const char *role);
bw_value bw_fit(bw_reader *r, const bw_token *at, bw_value v, bw_value shape);
bw_value bw_map(bw_reader *r, const bw_token *at, bw_op op, bw_value v);
bw_value bw_combine(bw_reader *r, const bw_token *at, bw_op op, bw_value a, bw_value b);
bw_value bw_raise(bw_reader *r, const bw_token *at, bw_value base, bw_value exponent);
bw_value bw_transpose(bw_reader *r, const bw_token *at, bw_value v);
bw_value bw_slice(bw_reader *r, const bw_token *at, bw_value v, bw_range rows, bw_range columns);
bw_value bw_join(bw_reader *r, const bw_token *at, const bw_value *parts, size_t count,
                 bool stacks);

/* expression.c */
typedef struct {
    const bw_token *name;
    int32_t first, last;
} bw_loop;

bw_value bw_read_expression(bw_reader *r);
bw_loop bw_read_loop_range(bw_reader *r);
/* Pushes them on r->arguments. */
size_t bw_read_arguments(bw_reader *r, bool takes_any_number);

/* builtin.c */
const char *bw_builtin_name(size_t index); /* may be empty; NULL past the last */
bool bw_names_builtin(const bw_reader *r, const bw_token *name);
bool bw_read_builtin(bw_reader *r, const bw_token *name, bw_value *result);

/* declarations.c */
void bw_read_constants(bw_reader *r);
void bw_read_variables(bw_reader *r);
static inline bool bw_is_at_definition(const bw_reader *r)
{
    return r->next->kind == BW_NAME && r->next[1].kind == '=';
}
bw_value bw_read_shape(bw_reader *r);
/* Refuses a variable's name where a new one is due: the word "constraints" is missing. */
void bw_check_is_no_constraint(bw_reader *r, const bw_token *name);

/* discrete.c */
/* Reads "{a, b, ...}" into the model's values. */
bw_range bw_read_set(bw_reader *r);
void bw_make_integer(bw_reader *r, const bw_token *at, uint32_t variable);
bw_node_id bw_element(bw_reader *r, const bw_token *at, bw_node_id index, bw_value entries);

/* functions.c */
void bw_read_function(bw_reader *r);
bw_value bw_read_call(bw_reader *r, const bw_token *name, bw_symbol function);

/* formula.c: these return indices into r->formulas. */
uint32_t bw_new_comparison(bw_reader *r, bw_node_id left, bw_relation relation, bw_node_id right);
uint32_t bw_empty_list(bw_reader *r, bool needs_all);
void bw_append_formula(bw_reader *r, uint32_t list, uint32_t part);
uint32_t bw_negate_formula(bw_reader *r, uint32_t formula); /* in place */
/* Into the model's last part. With `may_declare`, "integer(n)" makes n an integer variable. */
void bw_read_formula(bw_reader *r, bool may_declare);
bool bw_is_at_builtin(bw_reader *r, const char *word); /* "word(", unless the model has that name */

/* defined.c: changes a formula so that its negation holds wherever it does not. */
void bw_make_total(bw_reader *r, uint32_t formula);

/* constraints.c */
void bw_read_constraints(bw_reader *r);

#endif
