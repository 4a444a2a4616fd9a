/* The terms of a count, sorted by their form. Terms that differ only in their constants and in
 * which variables they read, as the rows of a table do, share one template: a model in which those
 * are variables. So they share its tapes, and many terms can fill the lanes of one call. */
#ifndef BW_TEMPLATES_H
#define BW_TEMPLATES_H

#include "core/model/model.h"

typedef struct {
    bw_model *model;
    uint32_t variables;   /* its first; the others stand for constants */
    uint32_t first, past; /* its terms */
} bw_template;

typedef struct {
    uint32_t part;                 /* of the count's body */
    uint32_t variables, constants; /* where those that it gives its template start, in the lists */
} bw_count_term;

typedef struct {
    BW_ARRAY(bw_template) templates;
    BW_ARRAY(bw_count_term) terms; /* template by template */
    bw_indices variables;          /* of the body */
    BW_ARRAY(bw_interval) constants;
} bw_templates;

/* Variables that differ in `is_parameter` are never given the same place. Call under rounding to
 * nearest. On failure the result must still be freed. */
bool bw_templates_init(bw_templates *templates, const bw_model *body, const bool *is_parameter);
void bw_templates_free(bw_templates *templates);

#endif
