#include "io/foreign_names.h"

#include <stdio.h>
#include <string.h>

#include "io/text.h"

/* A variable of such a name could be mistaken for the function. */
static bool is_reserved(const char *text)
{
    for (size_t op = 0; op < BW_OP_COUNT; op++)
        if (bw_ops[op].is_function && !bw_ops[op].is_unreserved && op != BW_SQR && op != BW_POW &&
            op != BW_SIGN && !strcmp(text, bw_ops[op].name))
            return true;
    return !strcmp(text, "not") || !strcmp(text, "oo");
}

/* Those that start with # are ours. */
bw_name bw_usable_name(const char *text, uint32_t index, bool is_variable)
{
    bw_name result;
    if (strlen(text) <= BW_MAX_VARIABLE_NAME && *text != '#' && !(is_variable && is_reserved(text)))
        snprintf(result.text, sizeof result.text, "%s", text);
    else
        snprintf(result.text, sizeof result.text, "%.*s~%u",
                 bw_text_cut(text, BW_MAX_VARIABLE_NAME - 10), text, index);
    return result;
}
