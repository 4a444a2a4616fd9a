#include "core/model/limits.h"

#include <stdio.h>

bw_failure_text bw_describe_failure(bw_failure failure)
{
    static const struct {
        const char *before;
        int limit;
        const char *after;
    } words[] = {
        [BW_TOO_MANY_NODES] = {"a model may have at most", BW_MAX_NODES, "distinct operations"},
        [BW_TOO_MUCH_ARITHMETIC] = {"a model may have at most about", BW_MAX_ARITHMETIC / 4,
                                    "distinct numbers, and fewer if they are long or irrational"},
        [BW_TOO_MANY_COMPARISONS] = {"a model may have at most", BW_MAX_ENTRIES, "comparisons"},
        [BW_TOO_MANY_STEPS] = {"the model is too large: its loops, sums and calls unroll to more "
                               "than",
                               BW_MAX_STEPS, "steps"},
        [BW_TOO_DEEP] = {"nested more than", BW_MAX_NESTING, "deep"},
        [BW_EXPONENT_TOO_LARGE] = {"an exponent may be at most", BW_MAX_INTEGER, "in size"},
        [BW_EXPONENT_UNCLEAR] =
            {.before = "cannot tell whether this exponent is an integer; write it as a "
                       "number"},
        [BW_UNKNOWN_DOMAIN] = {.before = "'holds' does not support an operator of this formula"},
        [BW_TOO_MANY_QUANTIFIERS] =
            {"a model may have at most", BW_MAX_QUANTIFIERS,
             "comparisons under 'forall', and other quantifiers and counts"},
        [BW_QUANTIFIERS_TOO_DEEP] = {"quantifiers and counts are nested more than",
                                     BW_MAX_QUANTIFIER_NESTING, "deep"},
        [BW_QUANTIFIED_CONDITION] =
            {.before = "the condition of 'if' can hold no quantifier and no count; use '=>'"},
        [BW_LACKS_MEMORY] = {.before = "out of memory"}};
    bw_failure_text result;
    snprintf(result.text, sizeof result.text, words[failure].limit ? "%s %d %s" : "%s",
             words[failure].before, words[failure].limit, words[failure].after);
    return result;
}
