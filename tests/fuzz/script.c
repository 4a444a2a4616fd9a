/* SMT-LIB scripts with all their commands, fed in two pieces. */
#include <string.h>

#include "tests/fuzz/fuzz.h"

static void check_response(void *context, const char *text)
{
    (void)context;
    require(*text && text[strlen(text) - 1] == '\n', "a response is whole lines", text);
}

int LLVMFuzzerTestOneInput(const uint8_t *bytes, size_t size)
{
    bw_error error = {0};
    const char *text = (const char *)bytes;
    bw_options *options = short_run();
    bw_script *script = bw_script_new("m", options, &error);
    require(script, "a script begins", error.message);
    if (!bw_script_feed(script, text, size - size / 2, check_response, NULL, &error) ||
        !bw_script_feed(script, text + size - size / 2, size / 2, check_response, NULL, &error) ||
        !bw_script_feed(script, text, 0, check_response, NULL, &error))
        require_refusal(&error);
    bw_script_free(script);
    bw_options_free(options);
    return 0;
}
