/* A model compiled for the kernel: a tape for each comparison, their derivatives, and indices of
 * which reads which variable. Immutable, and shared by all workers. */
#ifndef BW_PROBLEM_H
#define BW_PROBLEM_H

#include "core/kernel/hessian.h"
#include "core/linalg/dense.h"
#include "core/problem/condition.h"
#include "core/problem/derivatives.h"
#include "core/problem/discrete.h"

/* A variable that the model holds at one value, which stands for all of this domain
 * (core/presolve/unused.h). */
typedef struct {
    uint32_t variable;
    bw_interval domain;
} bw_unused;
typedef BW_ARRAY(bw_unused) bw_unused_list;

typedef struct bw_problem {
    const bw_model *model;
    const bw_kernel *kernel;
    const bw_dense *dense; /* for the same instruction set */
    bw_shape shape;
    bw_condition *conditions; /* one for each comparison of the model */
    /* The conditions that read variable v are readers[first_reader[v] .. first_reader[v + 1]). */
    uint32_t *readers;
    size_t *first_reader;
    bw_derivatives derivatives;
    bw_hessian *hessians; /* by comparison, if they were asked for; some are left empty */
    BW_ARRAY(bw_discrete) discretes;
    const bw_discrete **discrete_of; /* by variable; NULL for a real one */
    bw_indices *choice_variables;    /* by branch, rising: those that a choice reads */
    int choice_depth;                /* the most choices around one comparison */
    size_t stated;                   /* variables: all but the objective's */
    size_t reals;                    /* of those, the ones that are neither discrete nor fixed */
    size_t equations;                /* under no choice */
    size_t bands;                    /* likewise: equations that a tolerance has widened */
    double scale; /* the largest of its constants, their reciprocals, and its modest bounds */
    bool has_only_equations;     /* but for comparisons of constants */
    bool has_interval_constants; /* that are wider than rounding makes them */
    bool has_repeats;            /* some inequality has a use for its mean-value form */
    bool is_mixed;  /* has choices or discrete variables, so its system varies by box */
    bool is_square; /* however its choices go, it has no fewer equations than reals */
    size_t most_slots, most_outputs; /* of any tape */
    bw_unused_list unused;           /* none, unless the caller lends it a list */

    /* core/problem/quantified.h */
    struct bw_quantified *quantified; /* by quantifier */
    BW_ARRAY(struct bw_problem *) bodies;
    /* Of a body, by variable: whether it is none of the outermost problem's, but a bound variable
     * or a constant of a term. NULL in the outermost problem. */
    bool *is_parameter;
} bw_problem;

/* Call under rounding to nearest. On failure the problem must still be freed. */
bool bw_problem_init(bw_problem *problem, const bw_model *model, const bw_kernel *kernel);
/* Its two steps. The first is enough for propagation, and leaves `derivatives` empty. `lifts` asks
 * for the lifting that the linear relaxation needs (core/relax/lifting.h). */
bool bw_problem_compile(bw_problem *problem, const bw_model *model, const bw_kernel *kernel);
/* The first step, for the body of a quantifier. The problem takes `is_parameter` over. */
bool bw_problem_compile_body(bw_problem *problem, const bw_model *model, const bw_kernel *kernel,
                             bool *is_parameter);
bool bw_problem_differentiate(bw_problem *problem, bool lifts);
/* After both: the Hessians of the inequalities in few variables. That of a band is of e, which
 * has no kink. */
bool bw_problem_add_hessians(bw_problem *problem);
/* So that a propagator made later can run this tape too. */
void bw_make_room_for(bw_problem *problem, const bw_tape *tape);
/* Whether the comparison has the form abs(e) <= c. */
bool bw_is_band(const bw_problem *problem, size_t comparison);
void bw_problem_free(bw_problem *problem);

/* Whether a constant is an interval that its author meant. */
static inline bool bw_is_wider_than_rounding(bw_interval range)
{
    return bw_width(range) > 1e-12 * bw_min(bw_magnitude(range), DBL_MAX) + 1e-14;
}

/* The declared domains, with every condition live. */
void bw_initial_box(const bw_problem *problem, bw_box *box);

/* Sets the intervals from a reported row. */
static inline void bw_box_from_result(const bw_problem *problem, bw_box *box, const double *row)
{
    bw_box_from_row(&problem->shape, box, row);
    for (size_t i = 0; i < problem->unused.count; i++) {
        const uint32_t v = problem->unused.at[i].variable;
        box->x[v] = problem->model->variables.at[v].domain;
    }
}

/* The largest magnitude of a variable that some comparison reads; the objective's aside. */
double bw_reach_of(const bw_problem *problem, const bw_box *box);

/* Whether each discrete variable has one value left. */
bool bw_all_fixed(const bw_problem *problem, const bw_box *box);

/* What lies between the members of a set is no solution, so in an inner box each such variable has
 * one member left. */
static inline bool bw_may_be_inner(const bw_problem *problem, const bw_box *box)
{
    for (size_t i = 0; i < problem->discretes.count; i++)
        if (problem->discretes.at[i].members && !bw_is_fixed(&problem->discretes.at[i], box))
            return false;
    return true;
}

/* Records that a condition holds throughout these boxes, and so do the choices that it decides. An
 * equation stays live in a box that is flat in one of its reals, except in a body. Returns the
 * lanes that it recorded. */
bw_lanes bw_problem_settle(const bw_problem *problem, size_t condition, bw_box *const *boxes,
                           bw_lanes lanes);

#endif
