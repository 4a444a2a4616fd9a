/* A quantifier (core/model/quantifier.h), compiled. Its body is a problem of its own, with
 * derivatives; a count has one for each of its templates. Immutable, and shared by all workers.
 *
 * Each box has a note for each quantifier: what is known of it in that box, and so in the box's
 * children. A note of zeros knows nothing. Run files keep the notes as they are in memory. */
#ifndef BW_QUANTIFIED_H
#define BW_QUANTIFIED_H

#include "core/problem/expansions.h"
#include "core/problem/templates.h"

typedef struct bw_quantified {
    const bw_quantifier *stated;
    size_t index;       /* among the problem's quantifiers */
    size_t body;        /* the first of its own, among the problem's bodies */
    size_t free, bound; /* how many variables of each kind its stated body has */
    size_t note;        /* where that starts, among the words of a box's notes */

    /* Of "for all" and "there exists". */
    size_t most_hulls;
    bool has_equations;     /* that bind, and read a bound real variable */
    bool relaxes;           /* its slices are narrowed by the linear relaxation too */
    bool moves_witness;     /* it looks for witnesses that move with the free variables */
    bw_expansion_plan plan; /* for those */

    bw_templates count;
} bw_quantified;

/* The last step of compiling a problem, which adds the notes to its shape. Call under rounding to
 * nearest. */
bool bw_compile_quantifiers(bw_problem *problem);
void bw_free_quantifiers(bw_problem *problem);

/* The head of the note of "for all" or "there exists". Then come the violators, the hulls and the
 * witness. */
typedef struct __attribute__((may_alias)) {
    /* So many boxes of the bound variables hold all their values that still matter: those that may
     * refute "for all", or prove "there exists". With 0, the whole domain does. */
    uint8_t hulls;
    uint8_t has_violators; /* a box of the free variables, outside which the formula holds */
    uint8_t has_witness;   /* of "there exists": values of the bound variables to try first */
    uint8_t effort;        /* the logarithm of how many slices a search may take */
    uint8_t backoff;       /* searches to skip, after one that was in vain */
    uint8_t misses;        /* searches in a row that ran out, with no witness in the middle */
    uint8_t unused[2];
} bw_search_note;

static inline bw_search_note *bw_search_note_of(const bw_problem *problem, const bw_quantified *q,
                                                const bw_box *box)
{
    return (bw_search_note *)(bw_box_notes(&problem->shape, box) + q->note);
}

static inline bw_interval *bw_noted_violators(const bw_search_note *note)
{
    return (bw_interval *)(note + 1);
}

static inline bw_interval *bw_noted_hull(const bw_quantified *q, const bw_search_note *note,
                                         size_t hull)
{
    return bw_noted_violators(note) + q->free + hull * q->bound;
}

static inline double *bw_noted_witness(const bw_quantified *q, const bw_search_note *note)
{
    return (double *)bw_noted_hull(q, note, q->most_hulls);
}

typedef struct __attribute__((may_alias)) {
    uint64_t held;      /* terms that hold throughout the box */
    uint64_t decided[]; /* a bit for each term that does, or that fails throughout */
} bw_count_note;

static inline bw_count_note *bw_count_note_of(const bw_problem *problem, const bw_quantified *q,
                                              const bw_box *box)
{
    return (bw_count_note *)(bw_box_notes(&problem->shape, box) + q->note);
}

/* Starts a box of the body, of which nothing is known, from one of the problem. Of "for all" and
 * "there exists" it sets the free variables alone. */
static inline void bw_load_arguments(const bw_problem *body, const bw_quantified *q, bw_box *to,
                                     const bw_box *from)
{
    for (size_t i = 0; i < q->free; i++)
        to->x[i] = from->x[q->stated->arguments.at[i]];
    bw_box_forget(&body->shape, to);
}

static inline void bw_load_term(const bw_problem *body, const bw_quantified *q,
                                const bw_template *template, size_t index, bw_box *to,
                                const bw_box *from)
{
    const bw_count_term *row = &q->count.terms.at[index];
    const uint32_t *variables = q->count.variables.at + row->variables;
    const bw_interval *constants = q->count.constants.at + row->constants;
    for (size_t i = 0; i < template->variables; i++)
        to->x[i] = from->x[q->stated->arguments.at[variables[i]]];
    for (size_t i = template->variables; i < body->shape.variables; i++)
        to->x[i] = *constants++;
    bw_box_forget(&body->shape, to);
}

/* The first term from this one on that is undecided in the note, which may be NULL; or `past`. */
static inline size_t bw_next_term(const bw_count_note *note, size_t next, size_t past)
{
    while (note && next < past) {
        const uint64_t open = ~note->decided[next / 64] >> next % 64;
        next += open ? (size_t)__builtin_ctzll(open) : 64 - next % 64;
        if (open)
            break;
    }
    return next < past ? next : past;
}

#endif
