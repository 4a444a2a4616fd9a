/* An optimisation problem as a problem of satisfaction, after Ziat, Pelleau, Truchet and Mine (CP
 * 2018): a new variable equals the objective, and missing bounds are set to 1e7. The change is made
 * to the source, which run files keep. */
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "core/base/error.h"
#include "core/model/model.h"
#include "io/text_buffer.h"

/* As it was declared, and then its index if it has one. */
static void add_name(bw_text_buffer *buffer, const char *source, const bw_variable *v)
{
    const size_t quotes = source[v->offset] == '"' ? 2 : 0;
    bw_text_buffer_print(buffer, "%.*s%s", (int)v->length, source + v->offset,
                         v->name + v->length - quotes);
}

/* Returns whether any was missing. */
static bool add_missing_bounds(bw_text_buffer *buffer, const bw_model *model)
{
    bool has_added = false;
    for (size_t i = 0; i < 2 * model->variables.count; i++) {
        const bw_variable *v = &model->variables.at[i / 2];
        if (isfinite(i % 2 ? v->domain.hi : v->domain.neg_lo))
            continue;
        bw_text_buffer_print(buffer, has_added ? " and " : "\"default bounds\": ");
        add_name(buffer, model->source, v);
        bw_text_buffer_print(buffer, i % 2 ? " <= 1e7" : " >= -1e7");
        has_added = true;
    }
    bw_text_buffer_print(buffer, ";\n");
    return has_added;
}

/* Lines and the numbers of constraints stay as they were. */
static char *rewrite(const bw_model *model, const char *name, bool *has_bounded, bw_error *error)
{
    const char *source = model->source;
    const bw_objective_text old = model->objective_text;
    bw_text_buffer buffer = bw_model_text_buffer();
    uint32_t done = 0;
    if (model->sense) {
        bw_text_buffer_add(&buffer, source, model->end_of_variables);
        bw_text_buffer_print(&buffer, " %s in [-1e7, 1e7]; ", name);
        bw_text_buffer_add(&buffer, source + model->end_of_variables,
                           old.start - model->end_of_variables);
        for (done = old.start; done < old.past; done++)
            bw_text_buffer_add(&buffer, "\n", source[done] == '\n');
    }
    bw_text_buffer_add(&buffer, source + done, model->end_of_constraints - done);
    bw_text_buffer_print(&buffer, model->has_constraints_block ? ";\n" : " constraints\n");
    if (model->sense)
        bw_text_buffer_print(&buffer, "%s: %s = %.*s;\n", name, name,
                             (int)(old.end - old.expression), source + old.expression);
    *has_bounded = add_missing_bounds(&buffer, model);
    bw_text_buffer_print(&buffer, "end\n");
    return bw_text_buffer_finish_model(&buffer, model->source_name, error);
}

static bool pass_on_warnings(const bw_model *from, bw_model *to, bool has_bounded)
{
    while (to->warnings.count)
        free(to->warnings.at[--to->warnings.count]);
    bool ok = true;
    for (size_t i = 0; i < from->warnings.count; i++)
        ok &= bw_model_add_warning(to, from->warnings.at[i]);
    return ok &&
           (!has_bounded ||
            bw_model_add_warning(to, "warning: unbounded variables are confined to [-1e7, 1e7]"));
}

/* "objvar", with a number above any that follows that word in the source. */
static void choose_name(char *name, size_t size, const char *source)
{
    static const char stem[] = "objvar";
    unsigned long long highest = 0;
    for (const char *at = source; (at = strstr(at, stem));) {
        at += strlen(stem);
        const size_t digits = strspn(at, "0123456789");
        const unsigned long long number = digits && digits < 19 ? strtoull(at, NULL, 10) : 0;
        highest = number > highest ? number : highest ? highest : 1;
    }
    snprintf(name, size, highest ? "%s%llu" : "%s", stem, highest + 1);
}

bw_model *bw_model_objective_as_variable(const bw_model *model, bw_error *error)
{
    char name[32];
    choose_name(name, sizeof name, model->source);
    bool has_bounded;
    char *text = rewrite(model, name, &has_bounded, error);
    bw_model *changed = text ? bw_model_parse(model->source_name, text, strlen(text), error) : NULL;
    if (changed && !pass_on_warnings(model, changed, has_bounded)) {
        bw_fail_memory(error);
        bw_model_free(changed);
        changed = NULL;
    }
    free(text);
    return changed;
}
