/* A second proof of a box's label, in MPFI. It shares the model with the solver, and nothing of
 * the kernel, the tapes or their derivatives. Use it under rounding to nearest. */
#ifndef BW_CHECKER_H
#define BW_CHECKER_H

#include "core/model/exact.h"
#include "core/model/reference.h"

/* In bits. The fine one tells the cosine of the least double from 1. */
enum { BW_CHECK_PRECISION = 128, BW_FINE_PRECISION = 2400 };
enum { BW_MOST_CASES = 3 };

/* One case of a proof by cases: a node that jumps is supposed to have this value, wherever it is
 * defined. For chi and atan2 the value is the side of 0 on which the first operand is taken to lie:
 * -1 below, and 0 above. */
typedef struct {
    bw_node_id node;
    double value;
    bw_interval preimage; /* holds its first operand wherever it has that value */
} bw_case;

/* One thread's means to evaluate the comparisons of a model over a box. */
typedef struct bw_checker {
    const bw_model *model;
    /* If that model is presolved: a checker of the model as written, which must not refute a root's
     * enclosure. Else NULL. */
    struct bw_checker *as_written;
    BW_ARRAY(bw_node_id) nodes; /* those of each comparison in turn, operands first */
    size_t *first_node;         /* by comparison, and one more */
    mpfi_t *values, *adjoints;  /* by node */
    uint8_t *states;            /* by node */
    mpfi_t *box, *gradient;     /* by variable */
    size_t differentiated;      /* the comparison whose slopes are in `gradient`, from 1 */
    bw_interval *face;          /* room for a box */
    bw_case cases[BW_MOST_CASES];
    int case_count;
    bool keeps_to_preimages; /* then values hold only where the cases do, and slopes are unknown */
    mpfr_prec_t precision;
    int halvings_of_an_ulp; /* that a proof may make between two adjacent doubles */
    uint64_t evaluations;   /* so far: the measure of a proof's effort */
    bw_walk walk;
    mpfi_t bound, factor, spare, sum;
    struct bw_quantifier_checker *quantifiers; /* core/verify/quantified.h; NULL if there is none */
} bw_checker;

/* NULL if memory runs out. */
mpfi_t *bw_intervals_create(size_t count, mpfr_prec_t bits);
void bw_intervals_free(mpfi_t *intervals, size_t count);

/* On failure the checker must still be freed. */
bool bw_checker_init(bw_checker *checker, const bw_model *model);
void bw_checker_free(bw_checker *checker);

/* NULL if nothing is supposed of the node. */
const bw_case *bw_checker_case_of(const bw_checker *checker, const bw_node *node);

void bw_checker_set_precision(bw_checker *checker, mpfr_prec_t bits);

/* The comparison's expression less its bound, over checker->box. NULL unless it is surely defined
 * throughout. The result lasts until the next call. */
mpfi_srcptr bw_checker_evaluate(bw_checker *checker, size_t comparison);

/* After that: whether one of its nodes is surely defined, and so has its entry in `values`. */
bool bw_checker_is_defined(const bw_checker *checker, bw_node_id node);
bool bw_checker_is_continuous(const bw_checker *checker, bw_node_id node);
/* And whether a node reads an operand: a chi does not read the branch that it never takes. */
bool bw_checker_reads(const bw_checker *checker, const bw_node *node, int operand);

/* After that: encloses its slopes in checker->gradient. False if it may jump. */
bool bw_checker_differentiate(bw_checker *checker, size_t comparison);

/* The steps of those two, for one node that is no leaf: its value from those of its operands; and
 * after that its slope by one operand, which is left in checker->factor. */
void bw_checker_evaluate_node(bw_checker *checker, bw_node_id node);
void bw_checker_find_partial(bw_checker *checker, bw_node_id node, int operand);

/* Whether every value in the difference satisfies the comparison. */
bool bw_checker_holds(const bw_checker *checker, size_t comparison, mpfi_srcptr difference);

/* Over checker->box, which lies within `x`. Where each variable of the comparison has one value in
 * `x`, a tie is decided in rational arithmetic. */
bw_truth bw_checker_judge(bw_checker *checker, size_t comparison, const bw_interval *x);

/* Whether the label of the row, which is inner or certified, could be proved. Also false if memory
 * runs out. The last two take it that the row lies in the domains. */
bool bw_check_label(bw_checker *checker, const double *row);
bool bw_check_inner(bw_checker *checker, const double *row);
bool bw_check_certified(bw_checker *checker, const double *row);

/* A part of that, which fails quickly: Krawczyk's test alone, for a square system with no logic,
 * discrete variable or objective. */
bool bw_check_regular_root(bw_checker *checker, const bw_interval *x);

#endif
