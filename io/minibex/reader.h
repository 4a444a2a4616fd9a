/* What the parts of the Minibex reader share. The readers of other languages (io/dialect) and of
 * the builder's calls (io/calls) bring their own grammar, and use the rest: tokens, names, built-in
 * functions, limits and messages.
 *
 * The reader is an interpreter over a list of tokens: each expression becomes graph nodes as it
 * is read, and a loop, a sum or a function call reads its body again. An error jumps straight
 * back to bw_run_reader, so everything allocated here must belong to the reader. */
#ifndef BW_READER_H
#define BW_READER_H

#include <setjmp.h>

#include "core/model/defined.h"
#include "core/model/gradient.h"
#include "io/minibex/characters.h"
#include "io/text_buffer.h"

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

typedef struct bw_reader bw_reader;

/* How the tokens and expressions of another language differ from those of Minibex. */
typedef struct bw_dialect {
    const char *line_comment;
    bool has_block_comments;
    const int *pairs;            /* its signs of two characters; ends with 0 */
    const char *const *keywords; /* that are worth suggesting for a typo; ends with NULL */
    bw_value (*read_expression)(bw_reader *);
    int separator; /* of an interval's bounds, and of a set's members */
    bool powers_group_right, has_log_and_sgn;
} bw_dialect;

typedef struct {
    bw_symbol_kind kind;
    const bw_token *name;
    bw_value value;
    const bw_token *last;      /* of a function's definition, which starts at its name */
    const bw_dialect *dialect; /* that it was declared in */
    int32_t shadowed;          /* the symbol that the name had before, or -1 */
    bool is_used;
    bool is_data; /* a constant that was made from a table */
} bw_symbol;

/* A distinct name. */
typedef struct {
    const char *text;
    uint32_t length;
    int32_t symbol; /* the innermost one of this name, or -1 */
    bool names_constraint;
} bw_word;

/* A distinct call of csv. */
typedef struct {
    const bw_token *file, *header; /* the second may be NULL */
    int32_t column;                /* from 1, or 0 */
    int mark;                      /* as in bw_table_request */
    const char *path, *text;       /* of the file; its text only if that has been read */
    bw_value value;
} bw_table_call;

struct bw_reader {
    /* The caller of bw_run_reader sets these, and leaves the rest zero. */
    bw_model *model;
    const char *text;
    const bw_dialect *dialect; /* NULL for Minibex */
    bw_error *error;           /* may be NULL */
    bool has_no_places;        /* the text is not the user's, so messages do not point into it */
    /* If constraints are being added to a finished model: what messages call their text, and the
     * offset at which it starts. The model's scope stands before it. */
    const char *added_name;
    uint32_t added_from;
    /* Receives the data that csv reads from files. If it is NULL, no file is opened. */
    bw_text_buffer *new_sections;
    bool is_from_file; /* the model's name is its path, from whose folder other files are found */

    bw_graph *graph;
    jmp_buf escape;
    BW_ARRAY(bw_token) tokens;
    const bw_token *next;
    BW_ARRAY(bw_word) words;
    uint32_t *word_table;
    size_t word_table_size;
    BW_ARRAY(bw_symbol) symbols; /* a stack */
    /* Inside a function, the symbols below `frame` are hidden, except the constants and functions
     * below `function`, which is its own. Both are 0 outside. */
    size_t frame, function;
    const bw_token *outermost_call; /* that is being read, or NULL */
    BW_ARRAY(bw_value) arguments;   /* a stack of the lists being read */
    BW_ARRAY(void *) blocks;
    uint32_t *constraint_of; /* by token: the constraint that starts there, from 1 */
    bw_formulas formulas;
    bw_definedness definedness;
    bw_walk walk;
    bw_partials partials;
    char counters[BW_MAX_NESTING * 12]; /* of the loops around the statement */
    const bw_token *warned[BW_MAX_WARNINGS];
    size_t warned_count, remark_count;
    bool has_typo;              /* added text drew a warning, which is in `error` */
    const bw_token *bare_comma; /* of a row like "(0,5)" in the relation being read, or NULL */
    int idle_branches;       /* around the text being read, that a constant condition rules out */
    size_t vector_relations; /* read so far */
    const char *sections;    /* the data that follow the model in the text, or NULL */
    BW_ARRAY(bw_table_call) tables;
    bool has_read_data; /* in the constant being declared */
    int nesting;
    size_t steps;
};

/* reader.c: tokens, errors and memory */
/* Calls `read`, and frees what the reader holds. Returns false if the text was refused. */
bool bw_run_reader(bw_reader *r, void (*read)(bw_reader *));
__attribute__((format(printf, 3, 4))) _Noreturn void bw_refuse(bw_reader *r, const bw_token *at,
                                                               const char *format, ...);
_Noreturn void bw_refuse_memory(bw_reader *r);
/* Refuses if this is a failure, or if the graph has had one. */
void bw_check(bw_reader *r, const bw_token *at, bw_failure failure);
__attribute__((format(printf, 3, 4))) void bw_warn(bw_reader *r, const bw_token *at,
                                                   const char *format, ...);
/* A warning that Ibex reads the text differently. Added text is not meant for Ibex, and draws none.
 */
void bw_remark(bw_reader *r, const bw_token *at, const char *what);
bool bw_may_warn(const bw_reader *r, const bw_token *at);
void *bw_reader_allocate(bw_reader *r, size_t bytes);
void bw_spend(bw_reader *r, size_t steps); /* counts work, against BW_MAX_STEPS */
void bw_enter(bw_reader *r);               /* counts a level of nesting, until bw_leave */
bool bw_is_word(const bw_reader *r, const bw_token *token, const char *word); /* in any case */
const bw_token *bw_take(bw_reader *r);
bool bw_accept(bw_reader *r, int kind);
bool bw_accept_word(bw_reader *r, const char *word);
void bw_expect(bw_reader *r, int kind);
const bw_token *bw_expect_name(bw_reader *r, const char *purpose);

static inline void bw_leave(bw_reader *r) { r->nesting--; }

/* The arguments of "%.*s" for a token. */
#define BW_SPELL(r, token) \
    (int)((token)->length < 60 ? (token)->length : 60), (r)->text + (token)->offset

/* lexer.c */
/* Appends the tokens between two offsets of the text, and then BW_END_OF_TEXT. */
void bw_tokenize(bw_reader *r, size_t from, size_t to);
bw_token bw_unquoted(const bw_reader *r, const bw_token *name);

/* symbols.c */
uint32_t bw_intern(bw_reader *r, const char *text, uint32_t length);
bw_symbol *bw_find_symbol(bw_reader *r, const bw_token *name);
bw_symbol *bw_declare(bw_reader *r, bw_symbol_kind kind, const bw_token *name, bw_value value);
void bw_forget_symbols(bw_reader *r, size_t keep);
bool bw_is_visible(const bw_reader *r, size_t index);

/* scope.c: between the reader's symbols and the model's scope */
void bw_keep_scope(bw_reader *r);
/* The scope's text, the names of the variables that it lacks, and `added`; NULL if memory runs out.
 */
char *bw_text_after_scope(const bw_model *model, const char *added, uint32_t *added_from);
/* For such a text: declares all that precedes the added part, and moves to that part. */
void bw_restore_scope(bw_reader *r);

/* advice.c: refusals that guess at the typo behind a fault */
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
/* Applies f to the entries in pairs. A scalar goes with each entry of the other. */
typedef bw_node_id bw_pair_function(bw_graph *, bw_node_id, bw_node_id);
bw_value bw_pair_up(bw_reader *r, const bw_token *at, bw_pair_function *f, bw_value a, bw_value b);
bw_value bw_raise(bw_reader *r, const bw_token *at, bw_value base, bw_value exponent);
/* One unknown number between two constants. */
bw_value bw_interval_of(bw_reader *r, const bw_token *at, bw_value lower, bw_value upper);
bw_value bw_transpose(bw_reader *r, const bw_token *at, bw_value v);
bw_value bw_slice(bw_reader *r, const bw_token *at, bw_value v, bw_range rows, bw_range columns);
bw_value bw_join(bw_reader *r, const bw_token *at, const bw_value *parts, size_t count,
                 bool stacks);

/* expression.c */
typedef struct {
    const bw_token *name;
    int32_t first, last;
} bw_loop;

bw_value bw_read_expression(bw_reader *r); /* in the reader's language */
bw_value bw_read_bound(bw_reader *r);      /* of an interval: one constant */
/* What the name stands for, with the arguments that follow if it is a function. */
bw_value bw_read_name(bw_reader *r, const bw_token *name);
bool bw_read_signs(bw_reader *r);          /* whether they make a minus */
void bw_warn_of_power_chain(bw_reader *r); /* after an exponent, if another follows */
bw_loop bw_read_loop_range(bw_reader *r);
void bw_push_argument(bw_reader *r, bw_value v);
/* Pushes them on r->arguments, and returns their number. */
size_t bw_read_arguments(bw_reader *r, bool takes_any_number);

/* builtin.c */
const char *bw_builtin_name(size_t index); /* may be empty; NULL past the last */
bool bw_names_builtin(const char *name, size_t length);
/* Whether it names a built-in that a name in quotes leaves visible. That set is closed: a model
 * that has a later built-in's name may write it both with quotes and without. */
bool bw_is_reserved(const char *name, size_t length);
bool bw_read_builtin(bw_reader *r, const bw_token *name, bw_value *result);
/* Applies the function of this name to the top `count` of r->arguments, and pops them. */
bw_value bw_apply_builtin(bw_reader *r, const bw_token *name, size_t count);
bw_value bw_infinity(bw_reader *r);

/* tables.c */
#define BW_SECTION "@csv(" /* at the start of a line, it ends the model */
bw_value bw_read_csv(bw_reader *r, const bw_token *name);

/* declarations.c */
void bw_read_constants(bw_reader *r);
void bw_read_variables(bw_reader *r);
bw_value bw_read_constant_value(bw_reader *r, bw_value shape, const char *role);

typedef struct {
    bw_interval bounds; /* unless it has a set */
    bw_range set;       /* of the model's values */
    bool is_integer;
} bw_domain;

/* After its name: the shape and the domain of a variable that a quantifier binds. */
void bw_read_bound_variable(bw_reader *r, const bw_token *name);
/* Adds a scalar variable to the model, and returns its node. */
bw_node_id bw_declare_variable(bw_reader *r, const bw_token *name, bw_domain domain);

static inline bool bw_is_at_definition(const bw_reader *r)
{
    return r->next->kind == BW_NAME && r->next[1].kind == '=';
}
bw_value bw_read_shape(bw_reader *r);
/* Refuses a variable's name where a new one is due: the word "constraints" is missing. */
void bw_check_is_no_constraint(bw_reader *r, const bw_token *name);

/* traits.c */
typedef struct {
    const bw_token *at;
    bool is_periodic, has_law;
    bw_value mean, deviation;
} bw_traits;

/* "periodic", "normal(mean, deviation)" or nothing, for a variable of this shape. */
bw_traits bw_read_traits(bw_reader *r, bw_value shape);
/* To the variable just added, which is that entry. `domain` is a constant, or BW_NO_NODE. */
void bw_give_traits(bw_reader *r, const bw_traits *traits, size_t entry, bw_node_id domain);
void bw_check_may_be_discrete(bw_reader *r, const bw_token *at, const bw_variable *v);

/* minibex.c: at the end of a model, in any language. */
void bw_warn_of_unused(bw_reader *r);

/* discrete.c */
/* Reads "{a, b, ...}" into the model's values. */
bw_range bw_read_set(bw_reader *r);
/* The same in steps: add the members, then sort those from `first` on and drop the repeats. */
void bw_add_members(bw_reader *r, const bw_token *at, bw_value members);
bw_range bw_finish_set(bw_reader *r, const bw_token *at, size_t first);
void bw_make_integer(bw_reader *r, const bw_token *at, uint32_t variable);
bw_node_id bw_element(bw_reader *r, const bw_token *at, bw_node_id index, bw_value entries);

/* functions.c */
void bw_read_function(bw_reader *r);
bw_value bw_read_call(bw_reader *r, const bw_token *name, size_t function); /* a symbol's index */

/* formula.c */
/* With `may_declare`, "integer(n)" makes n an integer variable. */
bw_formula_id bw_read_formula(bw_reader *r, bool may_declare);
bool bw_relation_of(int kind, bw_relation *relation); /* false if that kind of token is none */
/* "x in range", where the range is an interval or one number. */
bw_formula_id bw_membership(bw_reader *r, const bw_token *at, bw_node_id x, bw_node_id range);
bool bw_is_at_builtin(bw_reader *r, const char *word); /* "word(", unless the model has that name */
bool bw_is_free_word(bw_reader *r, const bw_token *token, const char *word); /* and not declared */
bool bw_is_relation(const bw_reader *r, const bw_token *token);
bool bw_is_at_logic(bw_reader *r); /* at "not", "integer(" or a formula in brackets */

/* quantifiers.c. A bound variable is one of the model's until its statement has been added. */
bool bw_is_at_quantifier(bw_reader *r); /* or at a count */
bw_formula_id bw_read_quantifier(bw_reader *r);
/* Makes a variable that was just added fit to be bound. Its domain is this constant. */
void bw_bind_variable(bw_reader *r, const bw_token *at, uint32_t variable, bw_node_id domain);
/* That at least, or at most, `number` of the `count` terms of the list hold. */
bw_formula_id bw_count_terms(bw_reader *r, bw_formula_id list, uint32_t count, int64_t number,
                             bool is_at_most);

/* conditional.c */
bw_value bw_read_conditional(bw_reader *r, const bw_token *name); /* after "if" or "ifelse" */
bool bw_is_at_conditional_formula(bw_reader *r);
bw_formula_id bw_read_conditional_formula(bw_reader *r);

/* constraints.c */
/* Up to and including "end"; in added text, up to the end of that. */
void bw_read_constraints(bw_reader *r);
/* Returns its index. `name` may be NULL. */
uint32_t bw_add_constraint(bw_reader *r, const bw_token *start, const bw_token *name);
/* Adds one pass of a constraint, whose formula runs from `start` to the last token read. */
void bw_add_part(bw_reader *r, uint32_t constraint, const bw_token *start, bw_formula_id formula);
double bw_as_cost(bw_reader *r, const bw_token *at, bw_value v);

#endif
