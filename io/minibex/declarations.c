/* The blocks of constants and of variables. */
#include <stdio.h>

#include "io/minibex/reader.h"

/* "", "[n]", "[rows][columns]" or "[pages][rows][columns]". The result has no entries. */
bw_value bw_read_shape(bw_reader *r)
{
    size_t sizes[3] = {1, 1, 1}, count = 0, total = 1;
    for (; count < 3 && bw_accept(r, '['); count++) {
        const bw_token *at = r->next;
        int32_t size = bw_as_integer(r, at, bw_read_expression(r), "a size");
        total *= sizes[count] = (size_t)size;
        if (size < 1 || total > BW_MAX_ENTRIES)
            bw_refuse(r, at, "a vector or matrix must have between 1 and %d entries",
                      BW_MAX_ENTRIES);
        bw_expect(r, ']');
    }
    uint32_t columns = (uint32_t)sizes[count == 3 ? 2 : 1];
    return (bw_value){(uint32_t)(total / columns), columns, count == 3 ? (uint32_t)sizes[0] : 1,
                      .entries = NULL};
}

static bool is_at_block(const bw_reader *r)
{
    static const char *const starts[] = {"variables", "function",    "minimize",
                                         "maximize",  "constraints", "end"};
    for (size_t i = 0; i < BW_COUNT(starts); i++)
        if (bw_is_word(r, r->next, starts[i]))
            return true;
    return r->next->kind == BW_END_OF_TEXT;
}

/* The size of a table is not known in advance, so what is made from one may keep its own shape. */
static bw_value read_constant(bw_reader *r, bw_value shape, bool may_keep_shape, const char *role)
{
    const bw_token *at = r->next;
    r->has_read_data = false;
    bw_value v = bw_read_expression(r);
    const bool keeps_shape = may_keep_shape && r->has_read_data;
    if (at->kind == '(' && bw_size(shape) == 1 && bw_size(v) == 2 && !keeps_shape)
        bw_refuse(r, at, "%s needs one value or interval; an interval is written [a, b]", role);
    bw_spend(r, bw_size(v));
    for (size_t i = 0; i < bw_size(v); i++)
        bw_as_constant(r, at, bw_entry(v, i), role);
    return keeps_shape ? v : bw_fit(r, at, v, shape);
}

bw_value bw_read_constant_value(bw_reader *r, bw_value shape, const char *role)
{
    return read_constant(r, shape, false, role);
}

/* The entries of "c[10] in [0, 1]" are ten unknowns, not one. */
static bw_value with_separate_entries(bw_reader *r, const bw_token *at, bw_value v)
{
    const bw_constant *shared =
        v.entries || bw_size(v) == 1 ? NULL : bw_graph_constant(r->graph, v.scalar);
    if (!shared || shared->lower == BW_NO_NODE)
        return v;
    bw_node_id lower = shared->lower, upper = shared->upper;
    v.entries = bw_matrix(r, at, v.rows, v.columns).entries;
    for (size_t i = 0; i < bw_size(v); i++)
        v.entries[i] = bw_graph_interval(r->graph, lower, upper);
    return v;
}

void bw_read_constants(bw_reader *r)
{
    while (!is_at_block(r)) {
        bw_accept(r, '*'); /* Ibex's mark for a constant that a program may change */
        const bw_token *name = bw_expect_name(r, "the name of a constant");
        const bool has_shape = r->next->kind == '[';
        bw_value shape = bw_read_shape(r);
        if (!bw_accept(r, '=') && !bw_accept_word(r, "in"))
            bw_refuse_next(r, "'=' or 'in'");
        bw_value v = read_constant(r, shape, !has_shape, "the value of a constant");
        v = with_separate_entries(r, name, v);
        /* A number such as size(t) is no table, and "c = (0, n)" remains a fault. */
        bw_declare(r, BW_SYMBOL_CONSTANT, name, v)->is_data = r->has_read_data && v.entries;
        bw_expect(r, ';');
    }
}

static bw_interval hull_of(const bw_reader *r, bw_range set)
{
    const bw_node_id *values = r->model->values.at + set.first;
    return bw_hull(bw_graph_constant(r->graph, values[0])->range,
                   bw_graph_constant(r->graph, values[set.count - 1])->range);
}

static void write_index(char *text, size_t size, bw_value shape, size_t i)
{
    size_t row = i / shape.columns, column = i % shape.columns, height = shape.rows / shape.pages;
    if (shape.pages > 1)
        snprintf(text, size, "(%zu,%zu,%zu)", row / height + 1, row % height + 1, column + 1);
    else if (shape.rows > 1 && shape.columns > 1)
        snprintf(text, size, "(%zu,%zu)", row + 1, column + 1);
    else
        snprintf(text, size, "(%zu)", i + 1);
}

/* Entry i of an array of this shape; or, without a shape, a scalar. Returns its node. */
static bw_node_id add_variable(bw_reader *r, const bw_token *name, const bw_value *shape, size_t i,
                               bw_domain domain)
{
    const bw_token bare = bw_unquoted(r, name);
    if (bare.length > BW_MAX_VARIABLE_NAME)
        bw_refuse(r, name, "a name may be at most %d bytes long", BW_MAX_VARIABLE_NAME);
    char text[BW_MAX_VARIABLE_NAME + 64];
    size_t used =
        (size_t)snprintf(text, sizeof text, "%.*s", (int)bare.length, r->text + bare.offset);
    if (shape)
        write_index(text + used, sizeof text - used, *shape, i);
    if (r->model->variables.count >= BW_MAX_ENTRIES)
        bw_refuse(r, name, "a model may have at most %d variables", BW_MAX_ENTRIES);
    bw_spend(r, used / 4);
    const uint32_t v = (uint32_t)r->model->variables.count;
    if (!bw_model_add_variable(r->model, text,
                               domain.set.count ? hull_of(r, domain.set) : domain.bounds))
        bw_refuse_memory(r);
    r->model->variables.at[v].first_value = domain.set.first;
    r->model->variables.at[v].value_count = domain.set.count;
    if (domain.is_integer)
        bw_make_integer(r, name, v);
    return bw_graph_variable(r->graph, v);
}

bw_node_id bw_declare_variable(bw_reader *r, const bw_token *name, bw_domain domain)
{
    const bw_node_id id = add_variable(r, name, NULL, 0, domain);
    bw_declare(r, BW_SYMBOL_VARIABLE, name, bw_scalar(id));
    return id;
}

/* Returns whether it has a domain or a law. */
static bool read_variable(bw_reader *r, const bw_token *name)
{
    bool is_array = r->next->kind == '[';
    bw_value shape = bw_read_shape(r), domains = shape;
    bool is_integer = bw_accept_word(r, "integer");
    const bw_traits traits = bw_read_traits(r, shape);
    is_integer = is_integer || bw_accept_word(r, "integer");
    const bool has_domain = bw_accept_word(r, "in");
    const bw_range set = has_domain && r->next->kind == '{' ? bw_read_set(r) : (bw_range){0, 0};
    if (has_domain && !set.count)
        domains = bw_read_constant_value(r, shape, "a domain");
    shape.entries = bw_matrix(r, name, shape.rows, shape.columns).entries;
    for (size_t i = 0; i < bw_size(shape); i++) {
        const bw_node_id domain = has_domain && !set.count ? bw_entry(domains, i) : BW_NO_NODE;
        const bw_interval bounds =
            domain == BW_NO_NODE ? bw_entire() : bw_graph_constant(r->graph, domain)->range;
        shape.entries[i] = add_variable(r, name, is_array ? &shape : NULL, i,
                                        (bw_domain){bounds, set, is_integer});
        bw_give_traits(r, &traits, i, domain);
    }
    if (bw_is_word(r, r->next, "periodic") ||
        (bw_is_word(r, r->next, "normal") && r->next[1].kind == '('))
        if (r->next->line == r->next[-1].line) /* else a semicolon is missing */
            bw_refuse(r, r->next, "'%.*s' stands once, before the domain", BW_SPELL(r, r->next));
    bw_declare(r, BW_SYMBOL_VARIABLE, name, is_array ? shape : bw_scalar(shape.entries[0]));
    return has_domain || traits.has_law;
}

void bw_read_bound_variable(bw_reader *r, const bw_token *name)
{
    const bool is_array = r->next->kind == '[';
    bw_value shape = bw_read_shape(r);
    const bool is_integer = bw_accept_word(r, "integer");
    if (!bw_accept_word(r, "in"))
        bw_refuse_next(r, "'in' and a domain");
    const bw_token *at = r->next;
    if (at->kind == '{')
        bw_refuse(r, at, "a quantifier over a set binds one name, with no size and no 'integer'");
    const bw_value domains = bw_read_constant_value(r, shape, "the domain of a quantifier");
    shape.entries = bw_matrix(r, name, shape.rows, shape.columns).entries;
    for (size_t i = 0; i < bw_size(shape); i++) {
        const bw_interval bounds = bw_graph_constant(r->graph, bw_entry(domains, i))->range;
        shape.entries[i] = add_variable(r, name, is_array ? &shape : NULL, i,
                                        (bw_domain){bounds, .is_integer = is_integer});
        bw_bind_variable(r, at, (uint32_t)r->model->variables.count - 1, bw_entry(domains, i));
    }
    bw_declare(r, BW_SYMBOL_LOCAL, name, is_array ? shape : bw_scalar(shape.entries[0]));
}

void bw_check_is_no_constraint(bw_reader *r, const bw_token *name)
{
    const bw_symbol *old = bw_find_symbol(r, name);
    const int after = name[1].kind;
    const bool is_declaration = after == ';' || after == ',' || after == '[' || after == BW_NAME;
    if (old && old->kind == BW_SYMBOL_VARIABLE && !is_declaration)
        bw_refuse(r, name, "'%.*s' is already declared; constraints follow the word 'constraints'",
                  BW_SPELL(r, name));
}

void bw_read_variables(bw_reader *r)
{
    const bw_token *unbounded = NULL; /* the first of the names before this one in its list */
    do {
        const bw_token *bound = r->next + (r->next->kind == '-');
        if (bound->kind == BW_NUMBER && bw_is_relation(r, bound + 1) && bound[2].kind == BW_NAME)
            bw_refuse(r, r->next,
                      "a domain is written as in '%.*s in [0, 1];', and constraints follow the "
                      "word 'constraints'",
                      BW_SPELL(r, bound + 2));
        const bw_token *name = bw_expect_name(r, "the name of a variable");
        bw_check_is_no_constraint(r, name);
        bool has_domain = read_variable(r, name);
        const int kind = r->next->kind;
        if (!has_domain && (kind == '=' || kind == '<' || kind == '>' || kind == BW_LESS_EQUAL ||
                            kind == BW_GREATER_EQUAL || kind == BW_EQUALS))
            bw_refuse(r, r->next, "a domain is written as in '%.*s in [0, oo];'",
                      BW_SPELL(r, name));
        if (has_domain && unbounded)
            bw_warn(r, unbounded,
                    "'%.*s' is unbounded: a domain applies only to the last name before it, '%.*s'",
                    BW_SPELL(r, unbounded), BW_SPELL(r, name));
        unbounded = has_domain || r->next->kind != ',' ? NULL : unbounded ? unbounded : name;
        if (!bw_accept(r, ','))
            bw_expect(r, ';');
    } while (!is_at_block(r) && !bw_is_at_definition(r));
}
