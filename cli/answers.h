/* A session's answers, for people. */
#ifndef ANSWERS_H
#define ANSWERS_H

#include <stdio.h>

#include "boxwood.h"

void print_why(FILE *out, const bw_model *model, const bw_answer *answer, bool has_assumptions);
void print_correction(FILE *out, const bw_model *model, const bw_answer *answer);
void print_bound_reason(FILE *out, const bw_model *model, const bw_answer *answer, size_t variable,
                        bool is_upper);
/* The constraints of an answer as they were written, and then its bounds. */
void print_causes(FILE *out, const bw_model *model, const bw_answer *answer);
void print_constraint(FILE *out, const bw_model *model, size_t constraint);
/* `usage` is by constraint. */
void print_usage(FILE *out, const bw_model *model, const uint64_t *usage);

/* The constraints, most used first. Free it with free(). */
size_t *rank_by_usage(const bw_model *model, const uint64_t *usage);

#endif
