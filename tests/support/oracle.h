/* The truth at a point, from MPFI at high precision. */
#ifndef TEST_ORACLE_H
#define TEST_ORACLE_H

#include "core/model/model.h"

typedef enum { NO, YES, UNSURE } answer;

/* Whether the expression is defined at the point. If so, `value` encloses it in doubles. */
answer oracle_evaluate(const bw_graph *graph, bw_node_id root, const double *point,
                       bw_interval *value);

/* NO where the comparison is undefined, too. */
answer oracle_satisfies(const bw_model *model, size_t comparison, const double *point,
                        answer *is_defined);

answer oracle_is_solution(const bw_model *model, const double *point);

#endif
