/* A model: variables, named constraints, and perhaps an objective. This is the one form that every
 * reader builds and every later stage transforms. Its expressions are nodes of a graph, and its
 * formulas (core/model/formula.h) are lowered to comparisons under a tree of branches. */
#ifndef BW_MODEL_H
#define BW_MODEL_H

#include "boxwood.h"
#include "core/model/scope.h"

typedef enum { BW_EQUAL, BW_AT_MOST, BW_BELOW, BW_AT_LEAST, BW_ABOVE } bw_relation;

/* 1 for a bound from above, -1 for one from below, and 0 for an equation. */
static inline int bw_side_of(bw_relation relation)
{
    return relation == BW_EQUAL ? 0 : relation == BW_AT_MOST || relation == BW_BELOW ? 1 : -1;
}

typedef struct {
    char *name;
    bw_interval domain;
    bool is_integer;
    /* Its entries in the model's `values`, if it takes one of a set. They rise, and their ranges
     * lie apart. */
    uint32_t first_value, value_count;
    /* From presolve. A fixed variable has a point for its domain, and no constraint reads it. */
    bool is_fixed;
    /* From core/model/entropy.h, for the lower bound and the upper: a term is undefined there,
     * though an optimum may lie as near to it as one likes. */
    bool is_open_at[2];
    bool is_periodic; /* the two ends of its domain, which is bounded, are one point */
    /* Where the first local search for an optimum starts. The printed text does not keep it. */
    bool has_start;
    double start;
    /* A normal law, by enclosures of its two constants. Both are bounded, and the deviation is
     * positive. The domain does not rescale the law: it is one more constraint. */
    bool has_law;
    bw_interval mean, deviation;
    /* Of a variable that a quantifier binds. Its true bounds, such as 0.1 or pi, lie between those
     * of `domain` and those of this, which is rounded inward and may be empty. */
    bw_interval inner_domain;
} bw_variable;

/* A domain is rounded outward. The true ends of a periodic one lie within this of its bounds. */
static inline double bw_seam_slack(const bw_variable *v)
{
    return 0x1p-48 * bw_max(fabs(v->domain.neg_lo), fabs(v->domain.hi));
}

static inline bool bw_is_discrete(const bw_variable *v) { return v->is_integer || v->value_count; }

/* Up to here, every integer is a double. */
#define BW_LARGEST_INTEGER 0x1p53

/* expression RELATION bound, where the bound is a constant. False wherever it is undefined. */
typedef struct {
    bw_node_id expression, bound;
    bw_relation relation;
    uint32_t part;
    uint32_t guard;      /* the innermost alternative that it stands in */
    bool opens_band;     /* it and the next were an equation (core/model/tolerance.h) */
    uint32_t quantifier; /* the one that it stands for, from 1; or 0 */
} bw_comparison;

/* A count is a quantifier too: "for at least so many of these terms". */
typedef enum { BW_FORALL, BW_EXISTS, BW_COUNTING } bw_quantifier_kind;

/* core/model/quantifier.h */
typedef struct {
    bw_quantifier_kind kind;
    bw_model *body;
    bw_indices arguments;   /* for each of the body's first variables, the one that it stands for */
    uint32_t needed;        /* of a count: how many parts of the body must hold */
    int32_t first_term;     /* and the number by which its author knows the first */
    bool has_negated_terms; /* as those of "atmost" are */
} bw_quantifier;

/* The logic of a model is a tree, with every `not` moved into a comparison. An alternative holds if
 * its own comparisons and all its choices do; a choice holds if one of its alternatives does.
 * Branches are listed parents first, and branch 0 is the alternative that is the whole model. */
typedef struct {
    bool is_choice;
    uint32_t parent, end; /* the branches below it are those after it and before `end` */
    uint32_t first, past; /* the comparisons below it */
} bw_branch;

enum { BW_TRUNK };

#define BW_EACH_BRANCH(child, model, branch)                                     \
    for (uint32_t child = (branch) + 1; /* NOLINT(bugprone-macro-parentheses) */ \
         (child) < (model)->branches.at[branch].end; (child) = (model)->branches.at[child].end)

/* The comparisons of an alternative that stand in none of its choices. */
#define BW_EACH_OWN(c, model, alternative)                                                    \
    for (uint32_t c = (model)->branches.at[alternative].first; /* NOLINT(bugprone-macro-*) */ \
         (c) < (model)->branches.at[alternative].past; (c)++)                                 \
        if ((model)->comparisons.at[c].guard == (alternative))

/* An operand of an alternative: a choice, or if that is 0 the one comparison `first`. */
typedef struct {
    uint32_t choice;
    uint32_t first, past; /* its comparisons */
} bw_conjunct;

/* One statement of the source. A loop or a vector makes many comparisons of it. */
typedef struct {
    char *name;
    bool is_named;           /* by its author; the others are c1, c2, ... by their place */
    uint32_t line;           /* 0 if it is not in the model's file */
    uint32_t offset, length; /* of its formula, in bw_model_quotations */
    double cost;             /* of dropping it, if it is soft; else 0 */
} bw_constraint;

/* One pass through such a statement: the least that an explanation can name. */
typedef struct {
    uint32_t constraint;
    uint32_t first, past; /* its comparisons */
    char *counters;       /* of the loops around it, as in "3,2"; or NULL */
} bw_part;

struct bw_model {
    char *source_name;
    /* The model in Minibex, which run files keep: as it was read, or else as io/printer gave it.
     * Like all text here, it is UTF-8 with \n line ends. */
    char *source;
    char *quotations;    /* holds the constraints as they were written; NULL if `source` does */
    bw_bytes data_files; /* the paths that its tables came from, each ended by a NUL */
    bw_scope scope;
    bw_graph graph;
    BW_ARRAY(bw_variable) variables;
    BW_ARRAY(bw_constraint) constraints;
    BW_ARRAY(bw_part) parts;
    BW_ARRAY(bw_comparison) comparisons;
    BW_ARRAY(bw_branch) branches;
    BW_ARRAY(bw_quantifier) quantifiers; /* in the order of their comparisons */
    uint32_t open_branch;                /* where new comparisons and branches go */
    BW_ARRAY(bw_node_id) values;
    bw_sense sense;
    bw_node_id objective;
    bw_indices watched; /* the nodes whose ranges are wanted; none in a model as it was read */
    /* The last so many variables, and as many comparisons, are not the author's. Each names an
     * expression: the objective, or a watched one (core/model/objective.h). */
    size_t appended;
    bool has_bands; /* core/model/tolerance.h */
    BW_ARRAY(char *) warnings;
};

bw_model *bw_model_create(const char *source_name);
void bw_model_destroy(bw_model *model);

/* These copy their strings, and return false when memory runs out. */
bool bw_model_add_variable(bw_model *model, const char *name, bw_interval domain);
/* `name` may be NULL. */
bool bw_model_add_constraint(bw_model *model, const char *name, uint32_t line);
bool bw_model_add_warning(bw_model *model, const char *text);
/* Comparisons go into the last part. `counters` may be NULL. */
bool bw_model_add_part(bw_model *model, uint32_t constraint, const char *counters);
bool bw_model_add_comparison(bw_model *model, bw_node_id left, bw_relation relation,
                             bw_node_id right);

/* A comparison of constants that holds, or that fails. */
static inline bool bw_model_add_truth(bw_model *model, bool holds)
{
    return bw_model_add_comparison(model, holds ? BW_ZERO_NODE : BW_ONE_NODE, BW_AT_MOST,
                                   BW_ZERO_NODE);
}
/* As it is, but for its part and its guard. */
bool bw_model_append_comparison(bw_model *model, bw_comparison comparison);
/* With a comparison that stands for it. The model takes it over, also on failure. */
bool bw_model_add_quantifier(bw_model *model, bw_quantifier quantifier);
/* A copy of another model's. `places` gives this model's variable for each of that one's, and is
 * NULL if they are the same. */
bool bw_model_copy_quantifier(bw_model *model, const bw_quantifier *quantifier,
                              const uint32_t *places);
void bw_model_free_quantifiers(bw_model *model);
/* Forgets the variables from this one on. Nothing that the model keeps may read them. */
void bw_model_drop_variables(bw_model *model, size_t first);

/* What is added between these goes into a new branch: a choice inside an alternative, or an
 * alternative inside a choice. */
bool bw_model_open_branch(bw_model *model);
void bw_model_close_branch(bw_model *model);

static inline const char *bw_model_quotations(const bw_model *model)
{
    return model->quotations ? model->quotations : model->source;
}

static inline bool bw_model_copy_data_files(bw_model *to, const bw_model *from)
{
    const bw_bytes *files = &from->data_files;
    return !files->count || bw_bytes_add(&to->data_files, files->at, files->count);
}

static inline size_t bw_stated_variables(const bw_model *model)
{
    return model->variables.count - model->appended;
}

static inline size_t bw_stated_comparisons(const bw_model *model)
{
    return model->comparisons.count - model->appended;
}

/* The operand of the alternative that starts at this comparison. */
bw_conjunct bw_conjunct_at(const bw_model *model, uint32_t alternative, uint32_t comparison);

/* NULL for a plain comparison. */
static inline const bw_quantifier *bw_quantifier_of(const bw_model *model, size_t comparison)
{
    const uint32_t number = model->comparisons.at[comparison].quantifier;
    return number ? &model->quantifiers.at[number - 1] : NULL;
}

static inline bool bw_model_has_logic(const bw_model *model) { return model->branches.count > 1; }

static inline size_t bw_model_equation_count(const bw_model *model)
{
    size_t count = 0;
    for (size_t c = 0; c < model->comparisons.count; c++)
        count += model->comparisons.at[c].relation == BW_EQUAL;
    return count;
}

/* A copy to solve, without texts, scope or warnings. The parts that are left out, by `is_kept`
 * unless that is NULL, keep their numbers and have no comparisons. NULL if memory runs out. */
bw_model *bw_model_copy(const bw_model *model, const bool *is_kept);

#endif
