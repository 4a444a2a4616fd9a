#include "api/session/extend.h"

#include <stdlib.h>
#include <string.h>

#include "core/base/error.h"
#include "core/base/rounding.h"
#include "core/model/normal.h"
#include "io/minibex/minibex.h"
#include "io/printer/printer.h"
#include "io/text.h"

static bool add_and_print(bw_model *model, const char *name, const char *text, bw_error *error)
{
    const size_t before = model->constraints.count;
    if (!bw_minibex_add(model, name, text, error))
        return false;
    return model->constraints.count > before
               ? bw_print_model(model, error)
               : bw_fail(error, BW_BAD_INPUT, "%s: expected a constraint", name);
}

bw_model *bw_extend_model(const bw_model *old, const char *name, const char *text, bw_error *error)
{
    const bw_rounding callers = bw_round_nearest();
    char *decoded = bw_text_decode(text, strlen(text));
    bw_model *model = decoded ? bw_model_reopen(old) : NULL;
    const bool ok = model ? add_and_print(model, name, decoded, error) : bw_fail_memory(error);
    bw_round_restore(callers);
    free(decoded);
    if (ok)
        return model;
    bw_model_destroy(model);
    return NULL;
}
