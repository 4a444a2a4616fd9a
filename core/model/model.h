/* A model as its author wrote it: variables, and named constraints made of comparisons. */
#ifndef BW_MODEL_H
#define BW_MODEL_H

#include "boxwood.h"
#include "core/model/graph.h"

typedef enum { BW_EQUAL, BW_AT_MOST, BW_BELOW, BW_AT_LEAST, BW_ABOVE } bw_relation;

typedef struct {
    char *name;
    bw_interval domain;
} bw_variable;

/* expression RELATION bound, where the bound is a constant. False wherever it is undefined. */
typedef struct {
    bw_node_id expression, bound;
    bw_relation relation;
    uint32_t constraint;
} bw_comparison;

/* One statement of the source. A loop or a vector makes many comparisons of it. */
typedef struct {
    char *name;
    uint32_t line;
} bw_constraint;

struct bw_model {
    char *source_name;
    char *source; /* UTF-8, with \n line ends */
    bw_graph graph;
    BW_ARRAY(bw_variable) variables;
    BW_ARRAY(bw_constraint) constraints;
    BW_ARRAY(bw_comparison) comparisons;
    BW_ARRAY(char *) warnings;
};

bw_model *bw_model_create(const char *source_name);
void bw_model_destroy(bw_model *model);

/* These copy their strings, and return false when memory runs out. */
bool bw_model_add_variable(bw_model *model, const char *name, bw_interval domain);
bool bw_model_add_constraint(bw_model *model, const char *name, uint32_t line);
bool bw_model_add_warning(bw_model *model, const char *text);
bool bw_model_add_comparison(bw_model *model, uint32_t constraint, bw_node_id left,
                             bw_relation relation, bw_node_id right);

#endif
