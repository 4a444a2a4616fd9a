#include "io/printer/writer.h"

#include <stdlib.h>

void bw_writer_free(bw_writer *w)
{
    bw_text_layout_free(&w->layout);
    bw_words_free(&w->leaves);
    bw_words_free(&w->stand_ins);
    free(w->chain.at);
}

void bw_spell_constants(bw_writer *w)
{
    for (size_t i = 0; i < w->model->graph.constants.count; i++) {
        bw_begin_word(&w->leaves);
        bw_spell_constant(&w->leaves.text, &w->model->graph.constants.at[i]);
        bw_end_word(&w->leaves);
    }
}

void bw_put_own_name(bw_writer *w, const char *kind, size_t number)
{
    bw_put(w, "\"");
    for (int i = 0; i < w->names->marks; i++)
        bw_put(w, "#");
    if (w->body)
        bw_text_buffer_print(w->text, "%u.", w->body);
    bw_text_buffer_print(w->text, "%s%zu\"", kind, number);
}

static bool is_infix(bw_op op)
{
    return op == BW_ADD || op == BW_SUB || op == BW_MUL || op == BW_DIV;
}

static void put_operation(bw_writer *w, bw_node_id id);

void bw_put_expression(bw_writer *w, bw_node_id id, bw_level place)
{
    if (w->layout.nodes[id].is_named) {
        bw_put_name(w, id);
        return;
    }
    const char *leaf = id < w->leaves.starts.count ? bw_word_at(&w->leaves, id) : NULL;
    const bw_op op = leaf && *leaf == '-' ? BW_NEG : w->model->graph.nodes.at[id].op;
    const size_t brackets = bw_level_of(op) < place;
    bw_text_buffer_add(w->text, "(", brackets);
    if (leaf)
        bw_put(w, leaf);
    else
        put_operation(w, id);
    bw_text_buffer_add(w->text, ")", brackets);
}

/* A sum or a product may be of any length, so its left operands are followed without recursion. */
static void put_chain(bw_writer *w, bw_node_id id)
{
    static const char *const signs[] = {
        [BW_ADD] = " + ", [BW_SUB] = " - ", [BW_MUL] = "*", [BW_DIV] = "/"};
    const bw_node *nodes = w->model->graph.nodes.at;
    const size_t outer = w->chain.count;
    bw_level level;
    do {
        w->text->has_failed |= !BW_PUSH(w->chain, id);
        level = bw_level_of(nodes[id].op);
        id = bw_written_operand(&w->layout, id, 0);
    } while (is_infix(nodes[id].op) && bw_level_of(nodes[id].op) >= level &&
             !w->layout.nodes[id].is_named);
    bw_put_expression(w, id, level);
    while (w->chain.count > outer) {
        id = w->chain.at[--w->chain.count];
        bw_put(w, signs[nodes[id].op]);
        bw_put_expression(w, bw_written_operand(&w->layout, id, 1), bw_level_of(nodes[id].op) + 1);
    }
}

/* The graph builds x^12 as ((x^2)^2)^3. */
static void put_whole_power(bw_writer *w, bw_node_id id)
{
    const bw_node *nodes = w->model->graph.nodes.at;
    uint32_t exponent = nodes[id].op == BW_ONE ? 0 : nodes[id].op == BW_SQR ? 2 : nodes[id].arg[1];
    for (id = nodes[id].arg[0]; exponent && exponent <= BW_MAX_INTEGER / 2 &&
                                nodes[id].op == BW_SQR && !w->layout.nodes[id].is_named;
         id = nodes[id].arg[0])
        exponent *= 2;
    bw_put_expression(w, id, BW_ATOM_LEVEL);
    bw_text_buffer_print(w->text, "^%u", exponent);
}

static void put_operation(bw_writer *w, bw_node_id id)
{
    const bw_node *node = &w->model->graph.nodes.at[id];
    if (w->text->has_failed)
        return;
    if (is_infix(node->op)) {
        put_chain(w, id);
    } else if (node->op == BW_NEG) {
        bw_put(w, "-");
        bw_put_expression(w, node->arg[0], BW_POWER_LEVEL);
    } else if (node->op == BW_POW) {
        bw_put_expression(w, node->arg[0], BW_ATOM_LEVEL);
        bw_put(w, "^");
        bw_put_expression(w, node->arg[1], BW_ATOM_LEVEL);
    } else if (bw_level_of(node->op) == BW_POWER_LEVEL) {
        put_whole_power(w, id);
    } else {
        bw_put(w, w->names->is_hidden[node->op] ? "\\" : "");
        bw_put(w, bw_ops[node->op].name);
        for (int i = 0; i < bw_ops[node->op].arity; i++) {
            bw_put(w, i ? ", " : "(");
            bw_put_expression(w, bw_written_operand(&w->layout, id, i), BW_SUM_LEVEL);
        }
        bw_put(w, ")");
    }
}

/* "forall" and "exists" reach as far to the right as they can. */
static void put_quantifier(bw_writer *w, uint32_t c)
{
    const bw_part *part = &w->model->parts.at[w->model->comparisons.at[c].part];
    const size_t brackets =
        bw_quantifier_of(w->model, c)->kind != BW_COUNTING && part->past > part->first + 1;
    bw_text_buffer_add(w->text, "(", brackets);
    bw_put(w, bw_word_at(&w->stand_ins, c));
    bw_text_buffer_add(w->text, ")", brackets);
}

/* Returns how many comparisons it stands for. */
static uint32_t put_relation(bw_writer *w, uint32_t c)
{
    static const char *const signs[] = {[BW_EQUAL] = " = ",
                                        [BW_AT_MOST] = " <= ",
                                        [BW_BELOW] = " < ",
                                        [BW_AT_LEAST] = " >= ",
                                        [BW_ABOVE] = " > "};
    const bw_comparison *comparison = &w->model->comparisons.at[c];
    if (comparison->quantifier) {
        put_quantifier(w, c);
        return 1;
    }
    const bw_node_id *sides = w->layout.nodes[comparison->expression].is_split
                                  ? w->model->graph.nodes.at[comparison->expression].arg
                                  : (const bw_node_id[]){comparison->expression, comparison->bound};
    const bool is_range = bw_starts_range(w->model, c),
               differs = bw_starts_disequation(w->model, c);
    if (c < w->stand_ins.starts.count && *bw_word_at(&w->stand_ins, c))
        bw_put(w, bw_word_at(&w->stand_ins, c));
    else
        bw_put_expression(w, sides[0], BW_SUM_LEVEL);
    bw_put(w, is_range ? " in [" : differs ? " != " : signs[comparison->relation]);
    bw_put_expression(w, sides[1], BW_SUM_LEVEL);
    if (is_range) {
        bw_put(w, ", ");
        bw_put_expression(w, comparison[1].bound, BW_SUM_LEVEL);
        bw_put(w, "]");
    }
    return is_range || differs ? 2 : 1;
}

static void put_choice(bw_writer *w, uint32_t choice, int depth);

/* Some comparisons in a row of an alternative, with the choices among them. */
static void put_conjunction(bw_writer *w, uint32_t alternative, uint32_t first, uint32_t past,
                            int depth)
{
    const bw_branch *branches = w->model->branches.at;
    for (uint32_t c = first; c < past;) {
        bw_put(w, c > first ? " and " : "");
        uint32_t choice = w->model->comparisons.at[c].guard;
        if (choice == alternative) {
            c += put_relation(w, c);
            continue;
        }
        while (branches[choice].parent != alternative)
            choice = branches[choice].parent;
        const bool is_bare = (c == first && branches[choice].past == past) ||
                             (branches[choice].past == c + 2 && bw_starts_disequation(w->model, c));
        bw_put(w, is_bare ? "" : "(");
        put_choice(w, choice, depth + !is_bare);
        bw_put(w, is_bare ? "" : ")");
        c = branches[choice].past;
    }
}

static void put_choice(bw_writer *w, uint32_t choice, int depth)
{
    enum { SPARE = 6 }; /* for the statement, a range and a constant */
    w->is_too_deep |= depth + BW_PRINTED_DEPTH + SPARE > BW_MAX_NESTING;
    uint32_t next = w->model->branches.at[choice].first;
    BW_EACH_BRANCH (alternative, w->model, choice) {
        const bw_branch *branch = &w->model->branches.at[alternative];
        if (branch->first < next) /* it is the second half of a "!=" */
            continue;
        bw_put(w, alternative > choice + 1 ? " or " : "");
        next = branch->past;
        if (next == branch->first + 1)
            next = branch->first + put_relation(w, branch->first);
        else
            put_conjunction(w, alternative, branch->first, branch->past, depth);
    }
}

void bw_put_formula(bw_writer *w, const bw_part *part)
{
    put_conjunction(w, BW_TRUNK, part->first, part->past, 0);
}

void bw_define_operation(bw_writer *w, bw_node_id id)
{
    bw_put(w, "  ");
    bw_put_name(w, id);
    bw_put(w, " = ");
    put_operation(w, id);
    bw_put(w, ";\n");
}

/* It is negated twice, since a set takes no interval as written. */
void bw_define_constant(bw_writer *w, bw_node_id id)
{
    bw_put(w, "  ");
    bw_put_name(w, id);
    bw_text_buffer_print(w->text, " = -(-%s);\n", bw_word_at(&w->leaves, id));
    w->layout.nodes[id].is_named = true;
}
