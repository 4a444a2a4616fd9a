/* Writes the expressions and the formulas of one model in normal form: the model that is being
 * printed, or the body of one of its quantifiers. A failure is remembered in the text. */
#ifndef BW_WRITER_H
#define BW_WRITER_H

#include <string.h>

#include "io/printer/layout.h"
#include "io/printer/spelling.h"

/* What the names of the model's variables mean for the whole text. */
typedef struct {
    int marks;                   /* our own names start with more '#' than any variable's */
    bool is_hidden[BW_OP_COUNT]; /* a variable has that function's name */
} bw_taken_names;

typedef struct {
    const bw_model *model;
    const bw_taken_names *names;
    bw_text_buffer *text;
    uint32_t body; /* its number among all the bodies, from 1; or 0 */
    bw_text_layout layout;
    bw_words leaves; /* by node: the constants and the variables, which come first */
    /* By comparison, if there are quantifiers: the text of a quantifier; or a call that stands for
     * the expression; or nothing. */
    bw_words stand_ins;
    bw_indices chain; /* a stack of the operations whose right operands are still to come */
    bool is_too_deep;
} bw_writer;

void bw_writer_free(bw_writer *writer);

/* Makes the first leaves. The caller adds those of the variables. */
void bw_spell_constants(bw_writer *writer);

static inline const char *bw_spelt_variable(const bw_writer *writer, size_t variable)
{
    return bw_word_at(&writer->leaves, writer->model->graph.constants.count + variable);
}

static inline void bw_put(bw_writer *writer, const char *text)
{
    bw_text_buffer_add(writer->text, text, strlen(text));
}

/* A name that no variable has, and that no other writer gives. */
void bw_put_own_name(bw_writer *writer, const char *kind, size_t number);
static inline void bw_put_name(bw_writer *writer, bw_node_id id)
{
    bw_put_own_name(writer, "", id);
}

void bw_put_expression(bw_writer *writer, bw_node_id id, bw_level place);
void bw_put_formula(bw_writer *writer, const bw_part *part);

/* Each writes a line, "name = ...;". */
void bw_define_operation(bw_writer *writer, bw_node_id id);
void bw_define_constant(bw_writer *writer, bw_node_id id);

#endif
