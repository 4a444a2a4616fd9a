/* Output for programs: each of these prints one JSON object. */
#ifndef JSON_H
#define JSON_H

#include <stdio.h>

#include "boxwood.h"

/* Of a run with explanations, by constraint. */
typedef struct {
    bool *is_in_conflict;
    uint64_t *usage; /* NULL unless it is to be shown */
} blame;

/* Values. A number that is not finite is null, and so is no string. */
void print_string(FILE *out, const char *text);
void print_number(FILE *out, double x);
void print_bounds(FILE *out, const double *row, size_t variables);

/* Only their list. */
void print_variables_json(FILE *out, const bw_model *model);
/* `blamed` may be NULL. */
void print_json(FILE *out, const bw_solver *solver, const blame *blamed,
                const bw_diagnosis *diagnosis, const bw_overview *overview, bool with_stats);
void print_verification_json(FILE *out, const bw_verification *result);
void print_why_json(FILE *out, const bw_model *model, const bw_answer *answer, bool with_usage);
void print_correction_json(FILE *out, const bw_model *model, const bw_answer *answer);
/* The lower bound opens the object, and the upper one closes it. */
void print_bound_json(FILE *out, const bw_model *model, const bw_answer *answer, size_t variable,
                      bool is_upper);

#endif
