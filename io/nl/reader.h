/* What the parts of the .nl reader share. A fault leaves by longjmp, so all memory hangs here. */
#ifndef BW_NL_READER_H
#define BW_NL_READER_H

#include <locale.h>
#include <setjmp.h>

#include "core/model/formula.h"
#include "io/meant.h"

/* The file is first read into terms, since a row's parts and its bounds come in separate segments,
 * in any order. Terms are numbered from 1, each after its operands; 0 is none. */
typedef uint32_t bw_nl_id;

/* The operators of formulas, which are numbered after those of expressions. */
typedef enum {
    BW_NL_LT = BW_OP_COUNT,
    BW_NL_LE,
    BW_NL_EQ,
    BW_NL_GE,
    BW_NL_GT,
    BW_NL_NE,
    BW_NL_BETWEEN,
    BW_NL_NOT, /* from here on, the operands are formulas */
    BW_NL_AND,
    BW_NL_OR
} bw_nl_connective;

typedef struct {
    double value; /* of a number */
    bw_nl_id operands[3];
    uint32_t comparisons; /* of a formula, written out; 0 for an expression */
    uint32_t image;       /* its node or its formula, plus 1, if that is kept; else 0 */
    uint8_t op;           /* a bw_op, or a bw_nl_connective */
    uint8_t depth;        /* of a formula */
    uint8_t uses;         /* counted up to 2 */
    bool feeds_jump;      /* a discontinuous term depends on it */
} bw_nl_term;

/* A number, or a truth value. The latter has two forms: a formula, and an expression that is at
 * most zero exactly where it holds. */
typedef struct {
    bw_nl_id expression, formula;
} bw_nl_value;

typedef struct {
    double lo, hi;
} bw_nl_bounds;

typedef struct {
    bw_nl_bounds declared, bounds; /* the latter with what linear constraints imply */
    bool is_integer, has_start;
    double start;
    size_t place; /* of its bounds */
} bw_nl_variable;

typedef struct {
    uint32_t variable;
    double factor;
} bw_nl_entry;

/* A constraint, a logical constraint or an objective. */
typedef struct {
    bw_nl_id body, linear;
    uint32_t first_entry, entry_count; /* of the linear part */
    bw_nl_bounds bounds;
    uint32_t complement; /* the variable that it is complementary to, from 1; or 0 */
    bool has_linear, maximizes;
} bw_nl_row;

typedef struct {
    char *text;
    BW_ARRAY(char *) names; /* into the text; none if there is no such file */
} bw_nl_names;

/* An operator that waits for operands. */
typedef struct {
    uint32_t code, operand_count;
    size_t first_operand, place;
} bw_nl_operation;

typedef struct {
    bw_model *model;
    bw_error *error;
    jmp_buf escape;
    locale_t plain;
    bool keeps_doubles; /* each number means its exact value */

    char *decoded;
    const char *start, *at, *end;
    size_t place; /* the offset of the record being read */
    bool is_binary, is_big_endian;

    uint32_t variable_count, defined_count, constraint_count, logical_count, objective_count;
    uint32_t entries_due[2]; /* of the linear parts of constraints, and of objectives */
    bw_nl_variable *variables;
    bw_nl_id *defined;
    bw_nl_row *rows; /* in the order of the .row file */
    BW_ARRAY(bw_nl_entry) entries;
    bw_nl_names column_names, row_names;

    BW_ARRAY(bw_nl_term) terms; /* variable i is term i + 1 */
    BW_ARRAY(bw_nl_operation) operations;
    BW_ARRAY(bw_nl_value) operands;

    BW_ARRAY(struct bw_nl_frame) frames; /* of the terms being lowered */
    bw_formulas formulas;
} bw_nl_reader;

/* input.c: the fields of a record, in text or in binary. */
__attribute__((format(printf, 2, 3))) _Noreturn void bw_nl_refuse(bw_nl_reader *r,
                                                                  const char *format, ...);
_Noreturn void bw_nl_refuse_memory(bw_nl_reader *r);
__attribute__((format(printf, 2, 3))) void bw_nl_warn(bw_nl_reader *r, const char *format, ...);
/* At the record being read. */
void bw_nl_warn_here(bw_nl_reader *r, const char *what);
void *bw_nl_allocate(bw_nl_reader *r, size_t count, size_t size);
bool bw_nl_has_record(bw_nl_reader *r);
bool bw_nl_has_field(bw_nl_reader *r);
char bw_nl_letter(bw_nl_reader *r);
double bw_nl_integer(bw_nl_reader *r, size_t bytes);
uint32_t bw_nl_index(bw_nl_reader *r, size_t count, const char *what);
uint32_t bw_nl_count(bw_nl_reader *r, const char *what); /* of things still to come */
double bw_nl_real(bw_nl_reader *r);                      /* may be infinite */
void bw_nl_word(bw_nl_reader *r, char *word, size_t size);
void bw_nl_end_record(bw_nl_reader *r);

/* terms.c */
void bw_nl_limit_operations(bw_nl_reader *r, size_t count); /* refuses one more than the limit */
bw_nl_id bw_nl_number(bw_nl_reader *r, double value);
bool bw_nl_is_number(const bw_nl_reader *r, bw_nl_id id);
bw_nl_id bw_nl_operation_on(bw_nl_reader *r, bw_op op, bw_nl_id a, bw_nl_id b); /* b may be none */
bw_nl_id bw_nl_choose(bw_nl_reader *r, bw_nl_id test, bw_nl_id then, bw_nl_id otherwise);
bw_nl_id bw_nl_formula(bw_nl_reader *r, bw_nl_connective op, bw_nl_id a, bw_nl_id b, bw_nl_id c);
bw_nl_id bw_nl_add(bw_nl_reader *r, bw_nl_id a, bw_nl_id b); /* either may be none */

/* operators.c */
enum { BW_NL_LIST = -1, BW_NL_SLOPES = -2 };
int bw_nl_arity(bw_nl_reader *r, uint32_t code); /* refuses what is not supported */
bw_nl_value bw_nl_apply(bw_nl_reader *r, uint32_t code, const bw_nl_value *operands, size_t count);

/* logic.c */
bw_nl_id bw_nl_as_number(bw_nl_reader *r, bw_nl_value v);
bw_nl_value bw_nl_as_truth(bw_nl_reader *r, bw_nl_value v);
bw_nl_value bw_nl_compare(bw_nl_reader *r, bw_nl_id a, bw_nl_connective relation, bw_nl_id b);
bw_nl_value bw_nl_not(bw_nl_reader *r, bw_nl_value v);
bw_nl_value bw_nl_join(bw_nl_reader *r, bool needs_all, const bw_nl_value *parts, size_t count);
bw_nl_value bw_nl_branch(bw_nl_reader *r, bw_nl_value condition, bw_nl_value then,
                         bw_nl_value otherwise);
bw_nl_value bw_nl_all_differ(bw_nl_reader *r, const bw_nl_value *parts, size_t count);
/* The formula of an algebraic constraint; none if it has no bounds. */
bw_nl_id bw_nl_confine(bw_nl_reader *r, bw_nl_id body, bw_nl_bounds bounds);
bw_nl_id bw_nl_complement(bw_nl_reader *r, bw_nl_id body, uint32_t variable);

/* expression.c */
bw_nl_value bw_nl_read_expression(bw_nl_reader *r);
bw_nl_id bw_nl_read_linear(bw_nl_reader *r, uint32_t count);

/* lower.c */
bw_meant bw_nl_meant(bw_nl_reader *r, double value);
bw_node_id bw_nl_constant(bw_nl_reader *r, double value); /* what the finite number means */
uint32_t bw_nl_lower(bw_nl_reader *r, bw_nl_id term);     /* gives its node, or its formula */

/* The stages, in their order: header.c, segments.c, names.c, bounds.c and model.c. */
void bw_nl_read_header(bw_nl_reader *r);
void bw_nl_read_segments(bw_nl_reader *r);
void bw_nl_read_names(bw_nl_reader *r);
void bw_nl_bound_integers(bw_nl_reader *r);
void bw_nl_fill_model(bw_nl_reader *r);

#endif
