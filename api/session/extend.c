#include "api/session/extend.h"

#include <stdlib.h>
#include <string.h>

#include "core/base/error.h"
#include "core/base/rounding.h"
#include "core/model/normal.h"
#include "io/minibex/minibex.h"
#include "io/printer/printer.h"
#include "io/text.h"

bw_model *bw_extend_model(const bw_model *old, const char *name, const char *text, bw_error *error)
{
    const bw_rounding callers = bw_round_nearest();
    char *decoded = bw_text_decode(text, strlen(text));
    bw_model *model = decoded ? bw_model_reopen(old) : NULL;
    bool ok = model ? bw_minibex_add(model, name, decoded, error) : bw_fail_memory(error);
    if (ok && model->constraints.count == old->constraints.count)
        ok = bw_fail(error, BW_BAD_INPUT, "%s: expected a constraint", name);
    ok = ok && bw_print_model(model, error);
    bw_round_restore(callers);
    free(decoded);
    if (ok)
        return model;
    bw_model_destroy(model);
    return NULL;
}
