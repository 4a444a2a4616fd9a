/* The assertions in force as a model. */
#include <stdlib.h>

#include "core/base/error.h"
#include "io/foreign_names.h"
#include "io/smtlib/reader.h"
#include "io/smtlib/smtlib.h"

bool bw_smt_has_unspecified(const bw_smt *r)
{
    for (size_t i = 0; i < r->assertions.count; i++)
        if (r->assertions.at[i].value.may_hold)
            return true;
    return false;
}

/* Between bars, a name may have any bytes, or none. */
static bw_name name_at(const bw_smt *r, uint32_t place, size_t index, bool is_variable)
{
    const bw_sexpr *e = &r->syntax.at[place];
    char text[BW_MAX_VARIABLE_NAME + 2] = "_";
    for (size_t i = 0; i < e->length && i + 1 < sizeof text; i++) {
        const char c = r->text.at[e->offset + i];
        text[i] = (char)(c >= ' ' && c < 0x7f && c != '"' && c != '\\' ? c : '_');
    }
    return bw_usable_name(text, (uint32_t)index, is_variable);
}

/* A model needs a variable, so a script with none gets one that is 0. */
static void add_variables(bw_smt *r, bw_model *model)
{
    for (size_t v = 0; v < r->variables.count; v++) {
        const bw_smt_variable *variable = &r->variables.at[v];
        if (!bw_model_add_variable(model, name_at(r, variable->name, v, true).text,
                                   variable->sort == BW_SORT_BOOL ? bw_between(0, 1) : bw_entire()))
            bw_smt_refuse_memory(r);
        model->variables.at[v].is_integer = variable->sort != BW_SORT_REAL;
    }
    if (!r->variables.count && !bw_model_add_variable(model, "none", bw_point(0)))
        bw_smt_refuse_memory(r);
}

void bw_smt_fill_model(bw_smt *r, bw_model *model, bool is_relaxed)
{
    bw_graph_free(&model->graph);
    if (!bw_graph_copy(&model->graph, &r->model->graph))
        bw_smt_refuse_memory(r);
    add_variables(r, model);
    uint32_t line = 1, offset = 0;
    for (uint32_t i = 0; i < r->assertions.count; i++) {
        const bw_smt_assertion *assertion = &r->assertions.at[i];
        const bw_sexpr *term = &r->syntax.at[assertion->term];
        for (; offset < term->offset; offset++)
            line += r->text.at[offset] == '\n';
        if (!bw_model_add_constraint(
                model, assertion->name ? name_at(r, assertion->name, i, false).text : NULL, line) ||
            !bw_model_add_part(model, i, NULL))
            bw_smt_refuse_memory(r);
        const bw_smt_value value = assertion->value;
        bw_smt_check(
            r, term,
            bw_model_add_formula(model, &r->formulas,
                                 is_relaxed && value.may_hold ? value.may_hold : value.holds));
    }
}

static void read_up_to_check(bw_smt *r, bw_model *model)
{
    const bw_sexpr *command;
    while ((command = bw_smt_parse(r, true)) &&
           (bw_smt_change(r, command) ||
            !(bw_smt_is(r, command + 1, "check-sat") || bw_smt_is(r, command + 1, "exit")))) {
    }
    bw_smt_fill_model(r, model, false);
    bw_error warning;
    bw_fail(&warning, BW_BAD_INPUT,
            "%.300s: warning: SMT-LIB leaves a division by zero, or a function outside its domain, "
            "unspecified; as a model, the script takes it for 0",
            model->source_name);
    if (bw_smt_has_unspecified(r) && !bw_model_add_warning(model, warning.message))
        bw_smt_refuse_memory(r);
}

static bool try_to_read(bw_smt *r, bw_model *model)
{
    if (setjmp(r->escape))
        return false;
    read_up_to_check(r, model);
    return true;
}

bool bw_smtlib_read(bw_model *model, const char *bytes, size_t size, bool is_file, bw_error *error)
{
    (void)is_file;
    bw_smt r;
    char *text = bw_text_decode(bytes, size);
    bool ok = (bw_smt_init(&r, model->source_name) && text) || bw_fail_memory(error);
    r.error = error;
    ok = ok && text && bw_smt_add_text(&r, text, strlen(text), error) && try_to_read(&r, model);
    free(text);
    bw_smt_free(&r);
    return ok;
}
