#include "tests/support/formula.h"

#include <stdio.h>
#include <string.h>

/* Each is next to its opposite. */
static const char *const relations[] = {"<=", ">", ">=", "<", "=", "!="};

static void add_text(formula *f, const char *text)
{
    snprintf(f->text + strlen(f->text), sizeof f->text - strlen(f->text), "%s", text);
}

static void make_atom(rng *r, formula *f, formula_part *part, bool is_smooth)
{
    static const char *const simple[] = {"x",         "y",       "z",         "x + y",   "x*y - z",
                                         "x^2 + z^2", "y^2 - y", "0.5*y + z", "x^3 - x", "2*y"};
    char expression[1000], text[1100];
    const double bound = 0.25 * (random_below(r, 13) - 4);
    do {
        *expression = '\0';
        if (is_smooth || random_below(r, 2))
            snprintf(expression, sizeof expression, "%s",
                     simple[random_below(r, BW_COUNT(simple))]);
        else
            append_random_expression(r, expression, sizeof expression, 2);
        snprintf(text, sizeof text, "variables x; y; z; constraints %s <= 0 end", expression);
        bw_model_free(part->atom);
        part->atom = bw_model_parse("", text, strlen(text), NULL);
    } while (!part->atom);
    part->relation = random_below(r, random_below(r, 2) ? 4 : 6);
    part->left = (int)(4 * bound);
    snprintf(text, sizeof text, "%s %s %g", expression, relations[part->relation], bound);
    add_text(f, text);
}

static int make_part(rng *r, formula *f, int depth, bool is_smooth)
{
    static const char *const words[] = {[AND] = " and ", [OR] = " or ", [IMPLIES] = " => "};
    static const int kinds[] = {ATOM, NOT, AND, AND, OR, OR, OR, IMPLIES};
    const int index = f->count++;
    formula_part *part = &f->parts[index];
    *part = (formula_part){.kind = depth ? kinds[random_below(r, BW_COUNT(kinds))] : ATOM};
    if (part->kind == ATOM) {
        make_atom(r, f, part, is_smooth);
        return index;
    }
    add_text(f, part->kind == NOT ? "not (" : "(");
    part->left = make_part(r, f, depth - 1, is_smooth);
    if (part->kind != NOT) {
        add_text(f, words[part->kind]);
        part->right = make_part(r, f, depth - 1, is_smooth);
    }
    add_text(f, ")");
    return index;
}

void random_formula(rng *r, formula *f, int depth, bool is_smooth)
{
    f->count = 0;
    *f->text = '\0';
    make_part(r, f, depth, is_smooth);
}

static answer atom_holds(const formula_part *part, const double *point, bool is_negated)
{
    bw_interval value;
    const answer defined = oracle_evaluate(&part->atom->graph,
                                           part->atom->comparisons.at[0].expression, point, &value);
    const double bound = 0.25 * part->left;
    const bool is_below = bound > value.hi, is_above = bw_lo(value) > bound;
    if (defined != YES || !(is_below || is_above || bw_is_point(value)))
        return defined == NO ? NO : UNSURE;
    const bool truths[] = {
        !is_above, is_above, !is_below, is_below, !is_below && !is_above, is_below || is_above};
    return truths[part->relation ^ is_negated] ? YES : NO;
}

static answer part_holds(const formula *f, int index, const double *point, bool is_negated)
{
    const formula_part *part = &f->parts[index];
    if (part->kind == ATOM)
        return atom_holds(part, point, is_negated);
    const answer left = part_holds(f, part->left, point,
                                   is_negated != (part->kind == NOT || part->kind == IMPLIES));
    if (part->kind == NOT)
        return left;
    const answer right = part_holds(f, part->right, point, is_negated),
                 decisive = (part->kind == AND) != is_negated ? NO : YES;
    return left == decisive || right == decisive ? decisive : left == right ? left : UNSURE;
}

answer formula_holds(const formula *f, const double *point)
{
    return part_holds(f, 0, point, false);
}

void formula_free(formula *f)
{
    for (int i = 0; i < f->count; i++)
        bw_model_free(f->parts[i].atom);
}

const char *random_declarations(rng *r)
{
    static const char *const all[] = {
        "variables x in [-2, 2]; y in [-1, 3]; z in [-1, 1];",
        "variables x in [-2, 2]; y integer in [-3, 4]; z in [-1, 1];",
        "variables x in [-2, 2]; y integer in [-3, 4]; z in {-1, 0.25, 0.5, 2};"};
    return all[random_below(r, BW_COUNT(all))];
}

void random_domain_point(rng *r, const bw_model *model, const double *row, double *point)
{
    for (size_t v = 0; v < model->variables.count; v++) {
        const bw_variable *variable = &model->variables.at[v];
        const bw_interval x = row ? bw_between(row[1 + 2 * v], row[2 + 2 * v]) : variable->domain;
        point[v] = random_point_in(r, x);
        const double grid = variable->is_integer ? 1 : 4, rounded = round(point[v] * grid) / grid;
        if ((variable->is_integer || random_below(r, 3) == 0) && bw_is_subset(bw_point(rounded), x))
            point[v] = rounded;
        if (variable->value_count && !row) {
            const uint32_t member =
                variable->first_value + (uint32_t)random_below(r, (int)variable->value_count);
            point[v] = bw_graph_constant(&model->graph, model->values.at[member])->range.hi;
        }
    }
}
