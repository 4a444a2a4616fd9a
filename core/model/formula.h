/* Formulas: comparisons of the graph's expressions, joined by and, or and not, and quantified.
 * Every reader states its constraints in this form, and bw_model_add_formula lowers them into the
 * model's branches.
 *
 * A formula never changes once it is made, so several others may share it. As in the graph,
 * building never fails on the spot: it sets `failure`, and returns BW_NO_FORMULA. */
#ifndef BW_FORMULA_H
#define BW_FORMULA_H

#include "core/model/transfer.h"

typedef uint32_t bw_formula_id;

/* What a list starts from: joining it to a formula gives that formula. Alone, it asks nothing. */
enum { BW_NO_FORMULA };

typedef enum {
    BW_COMPARISON,
    BW_NOT,
    BW_AND,
    BW_OR,
    BW_TERMS, /* a list: the terms so far, and one more */
    /* These have one operand, and then a number. */
    BW_TERM,           /* the start of a list; the number by which its author knows that term */
    BW_FORMULA_FORALL, /* the variable that it binds */
    BW_FORMULA_EXISTS,
    BW_FORMULA_COUNT /* of a list; how many of its terms must hold, up to one more than all */
} bw_formula_kind;

static inline int bw_operands_of(bw_formula_kind kind)
{
    return kind == BW_COMPARISON ? 0 : kind == BW_NOT || kind >= BW_TERM ? 1 : 2;
}

typedef struct {
    uint8_t kind;     /* a bw_formula_kind */
    uint8_t relation; /* of a comparison */
    uint16_t depth;   /* of the brackets that it would take to write it down */
    /* The sides of a comparison, which are nodes of the graph; or else earlier formulas. */
    uint32_t arg[2];
    bw_formula_id first;  /* the earliest formula below it, or itself */
    uint32_t comparisons; /* with shared parts counted each time */
} bw_formula;

/* Starts from zeros. */
typedef struct {
    BW_ARRAY(bw_formula) list;
    BW_ARRAY(struct bw_lowering_step) steps; /* scratch space */
    bw_transfer transfer;                    /* likewise */
    int depth;                               /* of the quantifiers being lowered */
    bool is_searched;                        /* the innermost is no count */
    bw_failure failure;
} bw_formulas;

void bw_formulas_free(bw_formulas *formulas);

bw_formula_id bw_formula_compare(bw_formulas *formulas, bw_node_id left, bw_relation relation,
                                 bw_node_id right);
bw_formula_id bw_formula_differ(bw_formulas *formulas, bw_node_id left, bw_node_id right);
/* lower <= x <= upper */
bw_formula_id bw_formula_between(bw_formulas *formulas, bw_node_id x, bw_node_id lower,
                                 bw_node_id upper);

/* Negation flips the relations below it. So, like the formula itself, it is false where an
 * expression is undefined; core/model/defined.h gives the true complement. */
bw_formula_id bw_formula_not(bw_formulas *formulas, bw_formula_id a);
/* `kind` is BW_AND, BW_OR or BW_TERMS. */
bw_formula_id bw_formula_join(bw_formulas *formulas, bw_formula_kind kind, bw_formula_id a,
                              bw_formula_id b);

/* `kind` is one with an operand and a number. A bound variable must be one of the model's until the
 * formula has been added, and then be dropped. */
bw_formula_id bw_formula_wrap(bw_formulas *formulas, bw_formula_kind kind, bw_formula_id a,
                              uint32_t number);

/* Appends the formula to the model's last part, in negation normal form. Returns why that failed,
 * or why building the formula or the graph did; the model must then be destroyed. */
bw_failure bw_model_add_formula(bw_model *model, bw_formulas *formulas, bw_formula_id formula);

#endif
