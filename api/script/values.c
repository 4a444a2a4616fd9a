/* get-model and get-value. A solution is proved to lie in a tiny box. Mostly a point with rational
 * coordinates is one too, and is printed exactly. Otherwise a comment gives the enclosure. */
#include <stdlib.h>

#include "api/script/script.h"
#include "core/model/conditional.h"
#include "core/model/point.h"
#include "io/decimal.h"

void bw_respond_with_syntax(bw_script *s, const bw_sexpr *e)
{
    const char *text = s->reader.text.at + e->offset;
    const bool has_bars = e->kind == BW_SMT_SYMBOL && text[e->length] == '|' && text[-1] == '|';
    bw_text_buffer_add(&s->response, text - has_bars, e->length + 2 * (size_t)has_bars);
}

void bw_simplify_solution(bw_script *s)
{
    static const double shares[] = {0.5, 0.05, 1e-3, 1e-6, 1e-10, 0};
    const size_t n = s->solution.count;
    bw_interval *x = s->is_simplified ? NULL : bw_allocate(2 * n, sizeof *x);
    s->is_simplified = true;
    for (size_t i = 0; x && i < BW_COUNT(shares) && !s->is_rational; i++) {
        for (size_t v = 0; v < n; v++) {
            const double reach =
                s->model->variables.at[v].is_integer
                    ? 0
                    : shares[i] * bw_min(bw_magnitude(s->solution.at[v]) + 0.1, 1e100);
            x[n + v] = x[v] = bw_add(s->solution.at[v], (bw_interval){reach, reach});
        }
        if ((s->is_rational = bw_judge_simplest_point(s->model, x + n, NULL, 0) == BW_TRUE))
            memcpy(s->solution.at, x, n * sizeof *x);
    }
    free(x);
}

static bw_node_id constant_for(bw_script *s, size_t v)
{
    bw_graph *graph = &s->reader.model->graph;
    const bw_interval x = s->solution.at[v];
    if (!s->is_rational && !bw_is_point(x))
        return bw_graph_enclosed(graph, x);
    mpq_t value;
    mpq_init(value);
    bw_simplest_rational(value, x);
    const bw_node_id id = bw_graph_rational(graph, value);
    mpq_clear(value);
    return id;
}

/* The graph folds an operation on constants. NULL if intervals cannot tell a value. */
static const bw_constant *evaluate(bw_script *s, bw_node_id root)
{
    bw_graph *graph = &s->reader.model->graph;
    bw_walk *walk = &s->reader.definedness.walk;
    bw_node_id *images = bw_walk_from(walk, graph, &root, 1)
                             ? bw_allocate_lazily(graph->nodes.count, sizeof *images)
                             : NULL;
    if (!images)
        bw_smt_refuse_memory(&s->reader);
    for (size_t i = 0; i < walk->order.count; i++) {
        const bw_node_id id = walk->order.at[i];
        const bw_node node = graph->nodes.at[id];
        images[id] = node.op == BW_CONSTANT   ? id
                     : node.op == BW_VARIABLE ? constant_for(s, node.arg[0])
                                              : bw_graph_rebuild(graph, node, images);
    }
    root = images[root];
    free(images);
    return graph->failed ? NULL : bw_graph_constant(graph, root);
}

static void respond_with_digits(bw_script *s, mpz_srcptr number, const char *end)
{
    char *digits = malloc(mpz_sizeinbase(number, 10) + 2);
    if (digits)
        bw_text_buffer_print(&s->response, "%s%s",
                             mpz_get_str(digits, 10, number) + (mpz_sgn(number) < 0), end);
    s->response.has_failed |= !digits;
    free(digits);
}

static void respond_with_number(bw_script *s, const bw_constant *constant, bw_sort sort)
{
    mpq_t x;
    mpq_init(x);
    if (constant->is_rational)
        mpq_set(x, constant->rational);
    else
        bw_simplest_rational(x, constant->range);
    const bool is_negative = mpq_sgn(x) < 0, is_whole = !mpz_cmp_ui(mpq_denref(x), 1);
    bw_text_buffer_print(&s->response, "%s%s", is_negative ? "(- " : "", is_whole ? "" : "(/ ");
    respond_with_digits(s, mpq_numref(x), !is_whole ? ".0 " : sort == BW_SORT_REAL ? ".0" : "");
    if (!is_whole)
        respond_with_digits(s, mpq_denref(x), ".0)");
    bw_text_buffer_print(&s->response, "%s", is_negative ? ")" : "");
    mpq_clear(x);
}

/* Ends the entry that it stands in, and its line. */
static void respond_with_value(bw_script *s, const bw_sexpr *at, bw_smt_value value)
{
    const bw_test test = value.sort == BW_SORT_BOOL
                             ? bw_test_of(&s->reader.definedness, value.holds)
                             : (bw_test){value.node, false};
    const bw_constant *constant = evaluate(s, test.node);
    bw_smt_check(&s->reader, at, BW_NO_FAILURE);
    const bw_interval x = constant ? constant->range : bw_entire();
    if (!constant || !bw_is_bounded(x) ||
        (value.sort == BW_SORT_BOOL && x.hi > 0 && x.neg_lo >= 0 && !constant->is_rational))
        bw_smt_refuse(
            &s->reader, at,
            "the solution is irrational, and its enclosure does not tell the value of this term");
    if (value.sort == BW_SORT_BOOL)
        bw_text_buffer_print(&s->response, "%s",
                             (x.hi <= 0) != test.is_inverted ? "true" : "false");
    else
        respond_with_number(s, constant, value.sort);
    if (value.sort == BW_SORT_BOOL || constant->is_rational)
        bw_text_buffer_print(&s->response, ")\n");
    else
        bw_text_buffer_print(&s->response, ") ; nearly: it lies in [%s, %s]\n",
                             bw_numeral_of(nextafter(bw_lo(x), -DBL_MAX)).text,
                             bw_numeral_of(nextafter(x.hi, DBL_MAX)).text);
}

void bw_respond_with_model(bw_script *s)
{
    static const char *const sorts[] = {
        [BW_SORT_BOOL] = "Bool", [BW_SORT_INT] = "Int", [BW_SORT_REAL] = "Real"};
    bw_smt *r = &s->reader;
    bw_text_buffer_print(&s->response, "(\n");
    for (const bw_smt_variable *v = r->variables.at; v < BW_PAST(r->variables); v++) {
        const bw_sexpr *name = &r->syntax.at[v->name];
        bw_text_buffer_print(&s->response, "  (define-fun ");
        bw_respond_with_syntax(s, name);
        bw_text_buffer_print(&s->response, " () %s ", sorts[v->sort]);
        respond_with_value(s, name, bw_smt_read_term(r, name));
    }
    bw_text_buffer_print(&s->response, ")\n");
}

void bw_respond_with_values(bw_script *s, const bw_sexpr *terms)
{
    bw_smt *r = &s->reader;
    const bw_sexpr *first = bw_smt_members(r, terms, 1, UINT32_MAX, "(term ...)");
    for (const bw_sexpr *term = first; term < bw_smt_next(terms); term = bw_smt_next(term)) {
        bw_text_buffer_print(&s->response, term == first ? "((" : " (");
        bw_respond_with_syntax(s, term);
        bw_text_buffer_print(&s->response, " ");
        respond_with_value(s, term, bw_smt_read_term(r, term));
    }
    /* The last bracket goes on the last line, as clients expect, unless a comment ends that. */
    if (!s->response.has_failed && s->response.text.at[s->response.text.count - 2] == ')')
        s->response.text.count--;
    bw_text_buffer_print(&s->response, ")\n");
}
