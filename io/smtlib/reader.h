/* What the parts of the SMT-LIB reader share. A fault leaves by longjmp, so all memory hangs here.
 *
 * In SMT-LIB every function is total: x/0 has some value, of which nothing is known. The same goes
 * for dReal's functions outside their domains. So each term is read in two ways. In the total
 * reading those values are 0, which is one of the allowed meanings, so a solution of it is a model.
 * In the relaxed reading, a comparison that rests on such a value counts as both true and false, so
 * if that has no solution, no meaning has. */
#ifndef BW_SMT_READER_H
#define BW_SMT_READER_H

#include <setjmp.h>
#include <string.h>

#include "core/model/defined.h"
#include "io/text.h"

typedef enum {
    BW_SMT_LIST,
    BW_SMT_SYMBOL,
    BW_SMT_NUMBER,
    BW_SMT_KEYWORD,
    BW_SMT_STRING
} bw_smt_syntax;

/* An S-expression. The members of a list follow it. */
typedef struct {
    bw_smt_syntax kind;
    uint32_t offset, length; /* in the text; of a symbol, without its bars */
    uint32_t size;           /* in entries, with all its members */
    uint32_t count;          /* of a list's members; of a symbol, its word */
} bw_sexpr;

static inline const bw_sexpr *bw_smt_next(const bw_sexpr *e) { return e + e->size; }

typedef enum { BW_SORT_BOOL, BW_SORT_INT, BW_SORT_REAL } bw_sort;

typedef struct {
    bw_sort sort;
    bw_node_id node;       /* of a number, in the total reading */
    bw_formula_id is_open; /* of a number: where it may be unspecified; none if it never is */
    bw_formula_id holds;   /* of a truth value, in the total reading */
    /* In the relaxed reading; none if that is the same. */
    bw_formula_id may_hold, may_fail;
} bw_smt_value;

typedef struct {
    uint32_t word;
    uint32_t shadowed; /* the symbol that the word had before, from 1; or 0 */
    bool is_local;
    bw_smt_value value;
    uint32_t
        parameters; /* of a function: the place of their list, which its sort and body follow */
} bw_smt_symbol;

typedef struct {
    uint32_t offset, length;
    uint32_t symbol; /* the innermost, from 1; or 0 */
} bw_smt_word;

typedef struct {
    bw_smt_value value;
    uint32_t term; /* its S-expression */
    uint32_t name; /* likewise; or 0 */
} bw_smt_assertion;

typedef struct {
    uint32_t name; /* its S-expression */
    bw_sort sort;
} bw_smt_variable;

/* What `pop` goes back to; `count` levels were pushed at once. */
typedef struct {
    size_t symbols, assertions, variables;
    uint64_t count;
} bw_smt_level;

typedef struct {
    bw_model *model; /* has the graph, and the name */
    bw_error *error;
    jmp_buf escape;
    BW_ARRAY(char) text; /* all so far, with a NUL after it */
    size_t read;         /* of that */
    BW_ARRAY(bw_sexpr) syntax;
    bw_indices open_lists;
    BW_ARRAY(bw_smt_word) words;
    bw_indices word_table; /* open-addressed: a word, from 1 */

    BW_ARRAY(bw_smt_symbol) symbols; /* a stack */
    size_t frame;                    /* inside a function, the local symbols below it are hidden */
    BW_ARRAY(bw_smt_value) operands; /* a stack */
    BW_ARRAY(bw_smt_assertion) assertions;
    BW_ARRAY(bw_smt_variable) variables;
    BW_ARRAY(bw_smt_level) levels;
    bw_formulas formulas;
    bw_definedness definedness;
    int depth;
    size_t steps;
} bw_smt;

/* syntax.c */

__attribute__((format(printf, 3, 4))) _Noreturn void bw_smt_refuse(bw_smt *r, const bw_sexpr *at,
                                                                   const char *format, ...);
_Noreturn void bw_smt_refuse_memory(bw_smt *r);
/* Refuses if this is a failure, or if the graph or the formulas have had one. */
void bw_smt_check(bw_smt *r, const bw_sexpr *at, bw_failure failure);

/* The next command; or NULL if the text has no whole one, which is a fault if it `is_complete` and
 * has a part of one. It lasts until the next call. */
const bw_sexpr *bw_smt_parse(bw_smt *r, bool is_complete);

/* Whether it is this symbol or keyword. */
bool bw_smt_is(const bw_smt *r, const bw_sexpr *e, const char *word);
/* Refuses anything but a list of so many members. Returns the first. */
const bw_sexpr *bw_smt_members(bw_smt *r, const bw_sexpr *e, uint32_t least, uint32_t most,
                               const char *form);

/* The arguments of "%.*s". */
#define BW_SMT_SPELL(r, e)                                                        \
    bw_text_cut((r)->text.at + (e)->offset, (e)->length < 60 ? (e)->length : 60), \
        (r)->text.at + (e)->offset

/* terms.c */

bw_smt_value bw_smt_read_term(bw_smt *r, const bw_sexpr *term);
bw_sort bw_smt_read_sort(bw_smt *r, const bw_sexpr *sort);
/* Refuses a truth value for a number, or a number for a truth value. */
void bw_smt_check_sort(bw_smt *r, const bw_sexpr *at, bw_smt_value value, bw_sort wanted);
bw_smt_symbol *bw_smt_declare(bw_smt *r, const bw_sexpr *name, bool is_local, bw_smt_value value);
void bw_smt_forget(bw_smt *r, size_t symbols_kept);
/* The body of a function, with the top of the operands for its parameters. It pops those. */
bw_smt_value bw_smt_expand(bw_smt *r, const bw_sexpr *parameters);

/* operators.c */

bw_smt_value bw_smt_truth(bw_smt *r, bool holds);
/* Applies the operator of this name to the top `count` operands. Returns false if there is none. */
bool bw_smt_apply(bw_smt *r, const bw_sexpr *name, size_t count, bw_smt_value *result);

/* arithmetic.c: that, for an operator on numbers. */
bool bw_smt_apply_arithmetic(bw_smt *r, const bw_sexpr *name, size_t count, bw_smt_value *result);
/* Refuses another number of operands, or another sort. Returns the first. */
const bw_smt_value *bw_smt_operands(bw_smt *r, const bw_sexpr *name, size_t count, size_t least,
                                    size_t most, bw_sort sort);

/* commands.c */

/* Carries out a command that declares, defines, asserts, pushes, pops or sets the logic. Returns
 * false if it is another. */
bool bw_smt_change(bw_smt *r, const bw_sexpr *command);
void bw_smt_assert(bw_smt *r, const bw_sexpr *term);

/* model.c */

/* Whether the two readings of the assertions in force differ. */
bool bw_smt_has_unspecified(const bw_smt *r);
/* Fills an empty model with the variables and the assertions in force, in their order. */
void bw_smt_fill_model(bw_smt *r, bw_model *model, bool is_relaxed);

/* The reader must be freed also after a failure. */
bool bw_smt_init(bw_smt *r, const char *name);
bool bw_smt_add_text(bw_smt *r, const char *text, size_t size, bw_error *error);
void bw_smt_free(bw_smt *r);

#endif
