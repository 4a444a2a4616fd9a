/* An SMT-LIB script being run: the reader's state, and the outcome of the last check-sat. */
#ifndef BW_SCRIPT_H
#define BW_SCRIPT_H

#include "api/options.h"
#include "io/smtlib/reader.h"
#include "io/text_buffer.h"

struct bw_script {
    bw_smt reader;
    bw_options options;
    bw_text_buffer response; /* to the command at hand */
    bool prints_success, is_over;
    _Atomic bool wants_stop;

    /* Of the last check, until the assertions change. */
    bw_feasibility verdict;
    bw_model *model;
    bw_session *session;                /* NULL if core/algebra/signs.h refuted the model */
    BW_ARRAY(bw_smt_assertion) checked; /* the model's constraints, with the assumptions last */
    size_t assumptions;
    BW_ARRAY(bool) core;            /* by those */
    BW_ARRAY(bw_interval) solution; /* by variable */
    bool is_simplified; /* that has been tried, which only get-model and get-value need */
    bool is_rational;   /* the simplest rationals of those intervals are a model */
};

/* check.c. These refuse as the reader does. */

/* `assumptions` is their list, or NULL. */
void bw_check_sat(bw_script *script, const bw_sexpr *assumptions);
void bw_forget_check(bw_script *script);
/* After "unsat": responds with the names, or the assumptions, that are in a conflict. */
void bw_respond_with_core(bw_script *script, bool only_assumptions);

/* values.c. After "sat": */

/* Looks for a solution with short numbers, near the one that was proved. */
void bw_simplify_solution(bw_script *script);
void bw_respond_with_model(bw_script *script);
void bw_respond_with_values(bw_script *script, const bw_sexpr *terms);

/* As it was written. */
void bw_respond_with_syntax(bw_script *script, const bw_sexpr *e);

#endif
