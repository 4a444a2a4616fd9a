/* The order of a model's blocks. */
#include "io/minibex/minibex.h"

#include <stdlib.h>
#include <string.h>

#include <mpfr.h>

#include "core/base/error.h"
#include "io/minibex/reader.h"
#include "io/text.h"

static void read_functions(bw_reader *r)
{
    while (bw_accept_word(r, "function"))
        bw_read_function(r);
}

/* Functions, and "name = e;" for expressions that the objective shares with the constraints. */
static void read_definitions(bw_reader *r)
{
    for (read_functions(r); bw_is_at_definition(r); read_functions(r)) {
        const bw_token *name = bw_expect_name(r, "a name");
        bw_expect(r, '=');
        bw_check_is_no_constraint(r, name);
        const bw_value v = bw_read_expression(r);
        if (name[2].kind == '[' && !v.entries && bw_graph_constant(r->graph, v.scalar) &&
            !r->origin)
            bw_warn(r, name,
                    "'%.*s' is no variable, but one unknown number; a domain is written with 'in'",
                    BW_SPELL(r, name));
        bw_declare(r, BW_SYMBOL_LOCAL, name, v);
        bw_expect(r, ';');
    }
}

static bw_sense read_sense(bw_reader *r)
{
    return bw_accept_word(r, "minimize")   ? BW_MINIMIZE
           : bw_accept_word(r, "maximize") ? BW_MAXIMIZE
                                           : BW_NO_OBJECTIVE;
}

static void read_objective(bw_reader *r)
{
    if (!(r->model->sense = read_sense(r)))
        return;
    const bw_token *at = r->next;
    r->model->objective = bw_as_scalar(r, at, bw_read_expression(r));
    r->model->objective_text =
        (bw_objective_text){at[-1].offset, at->offset, r->next[-1].offset + r->next[-1].length, 0};
    bw_accept(r, ';');
    at = r->next;
    r->model->objective_text.past = at->offset;
    if (read_sense(r))
        bw_refuse(r, at, "a model has one objective");
}

static void read_model(bw_reader *r)
{
    bw_tokenize(r);
    if (bw_accept_word(r, "constants"))
        bw_read_constants(r);
    read_functions(r);
    if (!bw_accept_word(r, "variables"))
        bw_refuse_next(r, "'variables'");
    bw_read_variables(r);
    r->model->end_of_variables = r->next->offset;
    read_definitions(r);
    read_objective(r);
    r->model->end_of_constraints = r->next->offset;
    if ((r->model->has_constraints_block = bw_accept_word(r, "constraints"))) {
        bw_read_constraints(r);
        r->model->end_of_constraints = r->next[-1].offset;
    } else if (r->next->kind != BW_END_OF_TEXT && !bw_accept_word(r, "end")) {
        bw_refuse_next(r, "'constraints'");
    }
    bw_accept(r, ';');
    if (r->next->kind != BW_END_OF_TEXT)
        bw_refuse_next(r, "nothing after the last 'end'");
    bw_spend(r, 0);
}

static bool try_to_read(bw_reader *r)
{
    if (setjmp(r->escape))
        return false;
    read_model(r);
    return !r->has_typo;
}

static bool read_source(bw_model *model, size_t added_from, const bw_origin *origin,
                        bw_error *error)
{
    if (strlen(model->source) > BW_MAX_TEXT_BYTES)
        return bw_fail_too_long(error, model->source_name);
    bw_error ignored;
    bw_reader r = {.model = model,
                   .graph = &model->graph,
                   .error = error ? error : &ignored,
                   .origin = origin,
                   .added_from = added_from};
    bool ok = try_to_read(&r);
    for (size_t i = 0; i < r.blocks.count; i++)
        free(r.blocks.at[i]);
    void *arrays[] = {r.blocks.at,   r.tokens.at,   r.words.at,     r.symbols.at, r.arguments.at,
                      r.partials.at, r.formulas.at, r.unvisited.at, r.choices.at, r.visited_in.at};
    for (size_t i = 0; i < BW_COUNT(arrays); i++)
        free(arrays[i]);
    bw_walk_free(&r.walk);
    mpfr_free_cache2(MPFR_FREE_LOCAL_CACHE);
    return ok;
}

bool bw_minibex_read(bw_model *model, size_t added_from, bw_error *error)
{
    return read_source(model, added_from, NULL, error);
}

bool bw_minibex_read_translation(bw_model *model, const bw_origin *origin, bw_error *error)
{
    return read_source(model, SIZE_MAX, origin, error);
}
