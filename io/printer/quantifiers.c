#include "io/printer/quantifiers.h"

#include <stdlib.h>

#include "core/model/normal.h"
#include "io/minibex/reader.h"
#include "io/printer/outlining.h"

/* The reader takes a level of nesting for each name that is bound, so more go into vectors. */
enum { MOST_SCALARS = 16 };

/* Each is a keyword only where no variable has that name, but it may be written in three ways. */
enum { FORALL, EXISTS, AT_LEAST, AT_MOST, IF };
static const char *const keywords[][3] = {[FORALL] = {"forall", "Forall", "FORALL"},
                                          [EXISTS] = {"exists", "Exists", "EXISTS"},
                                          [AT_LEAST] = {"atleast", "Atleast", "ATLEAST"},
                                          [AT_MOST] = {"atmost", "Atmost", "ATMOST"},
                                          [IF] = {"if", "If", "IF"}};

typedef struct {
    bw_preamble *preamble;
    const char **variables; /* the names of the model's, sorted */
    size_t variable_count;
    BW_ARRAY(const char *) bound; /* a stack of the authors' names that are in scope */
    uint32_t bodies;              /* so far */
} speller;

static int by_name(const void *a, const void *b)
{
    return strcmp(*(const char *const *)a, *(const char *const *)b);
}

static bool names_variable(const speller *s, const char *name)
{
    return bsearch(&name, s->variables, s->variable_count, sizeof name, by_name) != NULL;
}

static const char *keyword(const speller *s, int word)
{
    size_t i = 0;
    while (i + 1 < BW_COUNT(*keywords) && names_variable(s, keywords[word][i]))
        i++;
    return keywords[word][i];
}

/* Whether a bound variable can keep its name, and hide no other. The printer's own names start with
 * '#' or hold a '~'. */
static bool is_free(const speller *s, const char *name)
{
    const size_t length = strlen(name);
    bool is_taken = *name == '#' || strchr(name, '~') || length > BW_MAX_VARIABLE_NAME ||
                    bw_names_builtin(name, length) || names_variable(s, name);
    for (size_t i = 0; i < BW_COUNT(keywords); i++)
        is_taken |= bw_is_spelt(name, length, keywords[i][0]);
    for (size_t i = 0; i < s->bound.count; i++)
        is_taken |= !strcmp(name, s->bound.at[i]);
    return !is_taken;
}

/* The end of the bound variables that share one name with this one. */
static size_t past_binder(const bw_quantifier *q, size_t first)
{
    const bw_variable *variables = q->body->variables.at;
    const size_t count = q->body->variables.count;
    size_t past = first + 1;
    while (count - q->arguments.count > MOST_SCALARS && past < count &&
           variables[past].is_integer == variables[first].is_integer)
        past++;
    return past;
}

static void spell_variables(speller *s, bw_writer *w, const bw_writer *outer,
                            const bw_quantifier *q)
{
    for (const uint32_t *v = q->arguments.at; v < BW_PAST(q->arguments); v++) {
        bw_begin_word(&w->leaves);
        bw_put(w, bw_spelt_variable(outer, *v));
        bw_end_word(&w->leaves);
    }
    for (size_t v = q->arguments.count, first = v, past = v; v < q->body->variables.count; v++) {
        if (v == past)
            past = past_binder(q, first = v);
        const char *name = q->body->variables.at[v].name;
        bw_begin_word(&w->leaves);
        if (past == first + 1 && is_free(s, name)) {
            bw_spell_name(w->text, name);
            w->text->has_failed |= !BW_PUSH(s->bound, name);
        } else {
            bw_put_own_name(w, "v", first);
        }
        if (past > first + 1)
            bw_text_buffer_print(w->text, "(%zu)", v - first + 1);
        bw_end_word(&w->leaves);
    }
}

static void put_binder(bw_writer *w, size_t first, size_t past)
{
    const bw_variable *variables = w->model->variables.at;
    const bool is_vector = past > first + 1;
    if (is_vector) {
        bw_put_own_name(w, "v", first);
        bw_text_buffer_print(w->text, "[%zu]", past - first);
    } else {
        bw_put(w, bw_spelt_variable(w, first));
    }
    bw_put(w, variables[first].is_integer ? " integer in " : " in ");
    for (size_t v = first; v < past; v++) {
        bw_put(w, v > first ? "; " : is_vector ? "(" : "");
        bw_spell_bound_domain(w->text, variables[v].domain, variables[v].inner_domain);
    }
    bw_put(w, is_vector ? ")" : "");
}

static void put_binding(const speller *s, bw_writer *w, const bw_quantifier *q)
{
    bw_put(w, keyword(s, q->kind == BW_FORALL ? FORALL : EXISTS));
    for (size_t v = q->arguments.count; v < q->body->variables.count; v = past_binder(q, v)) {
        bw_put(w, v > q->arguments.count ? ", " : " ");
        put_binder(w, v, past_binder(q, v));
    }
    bw_put(w, ": ");
    bw_put_formula(w, w->model->parts.at);
}

static bool is_one_inequality(const bw_model *body, const bw_part *term)
{
    const bw_comparison *first = &body->comparisons.at[term->first];
    return term->past == term->first + 1 && first->relation != BW_EQUAL && !first->quantifier;
}

/* The body of an "atmost" has the negations of its terms. The simplest are turned back here, and
 * the others get a "not". */
static void flip_inequalities(bw_model *body)
{
    for (const bw_part *term = body->parts.at; term < BW_PAST(body->parts); term++) {
        bw_relation *relation = &body->comparisons.at[term->first].relation;
        if (is_one_inequality(body, term))
            *relation = *relation == BW_AT_MOST ? BW_ABOVE
                        : *relation == BW_ABOVE ? BW_AT_MOST
                        : *relation == BW_BELOW ? BW_AT_LEAST
                                                : BW_BELOW;
    }
}

static void put_term(bw_writer *w, const bw_quantifier *q, size_t i)
{
    const bw_part *term = &w->model->parts.at[i];
    const bool needs_not = q->has_negated_terms && !is_one_inequality(w->model, term);
    bw_put(w, needs_not ? "not (" : "");
    bw_put_formula(w, term);
    bw_put(w, needs_not ? ")" : "");
}

/* One formula that picks among these terms by the counter. */
static void put_pick(const speller *s, bw_writer *w, const bw_quantifier *q, size_t first,
                     size_t past)
{
    const size_t middle = (first + past) / 2;
    if (first == middle) {
        put_term(w, q, first);
        return;
    }
    bw_text_buffer_print(w->text, "%s ", keyword(s, IF));
    bw_put_own_name(w, "i", 0);
    bw_text_buffer_print(w->text, " < %lld then (", q->first_term + (long long)middle);
    put_pick(s, w, q, first, middle);
    bw_put(w, ") else (");
    put_pick(s, w, q, middle, past);
    bw_put(w, ")");
}

/* The terms of a list are numbered from 1, so other numbers take a loop. They matter only where the
 * count stands in no other quantifier, and so may have outliers. */
static void put_count(const speller *s, bw_writer *w, const bw_quantifier *q, bool is_outermost)
{
    const size_t terms = w->model->parts.count;
    bw_text_buffer_print(w->text, "%s(%zu", keyword(s, q->has_negated_terms ? AT_MOST : AT_LEAST),
                         q->has_negated_terms ? terms - q->needed : q->needed);
    if (is_outermost && q->first_term != 1) {
        bw_put(w, ", ");
        bw_put_own_name(w, "i", 0);
        bw_text_buffer_print(w->text, " = %d:%lld, ", q->first_term,
                             q->first_term + (long long)terms - 1);
        put_pick(s, w, q, 0, terms);
    } else {
        for (size_t i = 0; i < terms; i++) {
            bw_put(w, ", ");
            put_term(w, q, i);
        }
    }
    bw_put(w, ")");
}

static void spell_quantifier(speller *s, const bw_writer *outer, const bw_quantifier *q);

/* `outliner` is NULL for the model itself, whose statements may have abbreviations. */
static void spell_stand_ins(speller *s, bw_writer *w, bw_outliner *outliner)
{
    bw_text_buffer *own = w->text;
    w->text = &w->stand_ins.text;
    for (uint32_t c = 0; c < w->model->comparisons.count && !w->text->has_failed; c++) {
        bw_begin_word(&w->stand_ins);
        if (bw_quantifier_of(w->model, c))
            spell_quantifier(s, w, bw_quantifier_of(w->model, c));
        else if (outliner)
            bw_outline(outliner, c);
        bw_end_word(&w->stand_ins);
    }
    bw_take_failure(own, w->text);
    w->text = own;
}

/* Each "[a, b]" that is read is a new unknown, and any operation may be written more than once. */
static void name_constants(bw_writer *w)
{
    for (bw_node_id id = 0; id < w->model->graph.constants.count; id++)
        if (!bw_graph_constant(&w->model->graph, id)->is_rational && w->layout.nodes[id].uses)
            bw_define_constant(w, id);
}

/* Leaves the writer ready to write to the text of the outer one, unless that has failed. */
static void prepare(speller *s, bw_writer *w, const bw_writer *outer, const bw_quantifier *q)
{
    w->text = &w->leaves.text;
    bw_spell_constants(w);
    spell_variables(s, w, outer, q);
    bw_take_failure(outer->text, w->text);
    if ((outer->text->has_failed |= !bw_lay_out(&w->layout, w->model)))
        return;
    w->text = &s->preamble->constants;
    name_constants(w);
    w->text = outer->text;
    bw_outliner outliner;
    if (bw_begin_outlining(&outliner, w, &s->preamble->functions))
        spell_stand_ins(s, w, &outliner);
    else
        w->text->has_failed = true;
    bw_end_outlining(&outliner);
}

static void spell_quantifier(speller *s, const bw_writer *outer, const bw_quantifier *q)
{
    const size_t in_scope = s->bound.count;
    bw_model *body = bw_model_copy(q->body, NULL);
    bw_writer w = {body, outer->names, .body = ++s->bodies, .leaves.text = bw_model_text_buffer(),
                   .stand_ins.text = bw_model_text_buffer()};
    if (!body || bw_normalise(body)) {
        outer->text->has_failed = true;
    } else {
        if (q->has_negated_terms)
            flip_inequalities(body);
        prepare(s, &w, outer, q);
    }
    if (!outer->text->has_failed)
        q->kind == BW_COUNTING ? put_count(s, &w, q, !outer->body) : put_binding(s, &w, q);
    s->bound.count = in_scope;
    bw_writer_free(&w);
    bw_model_destroy(body);
}

void bw_spell_quantifiers(bw_writer *w, bw_preamble *preamble)
{
    const size_t count = w->model->variables.count;
    speller s = {preamble, bw_allocate(count, sizeof *s.variables), .variable_count = count};
    w->text->has_failed |= !s.variables;
    if (!s.variables)
        return;
    for (size_t v = 0; v < count; v++)
        s.variables[v] = w->model->variables.at[v].name;
    qsort(s.variables, count, sizeof *s.variables, by_name);
    spell_stand_ins(&s, w, NULL);
    bw_take_failure(w->text, &preamble->constants);
    bw_take_failure(w->text, &preamble->functions);
    free(s.variables);
    free(s.bound.at);
}
