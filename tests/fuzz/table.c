/* The reader of CSV files, asked for each kind of column. */
#include <string.h>

#include "api/model/load.h"
#include "io/table/table.h"
#include "tests/fuzz/fuzz.h"

/* A model must be able to carry what was read. Only a limit of the model's may refuse it. */
static void carry(bw_text_buffer *source)
{
    bw_error error = {0};
    bw_model *model = bw_model_parse_saved("m", source->text.at, source->text.count, &error);
    require(model || strstr(error.message, "at most"), "a table's numerals can be read",
            error.message);
    bw_model_free(model);
}

static void try_request(const bw_table_request *request)
{
    static const char model[] = "constants t = csv(\"a\"); variables x;\n@csv(\"a\")\n";
    bw_error error = {0};
    bw_text_buffer source = {0};
    bool ignores_case;
    bw_text_buffer_add(&source, model, strlen(model));
    if (bw_read_table(request, &source, &ignores_case, &error)) {
        carry(&source);
    } else {
        require_refusal(&error);
        require(!strncmp(error.message, "a:", 2), "a refusal names the file", error.message);
    }
    free(source.text.at);
}

int LLVMFuzzerTestOneInput(const uint8_t *bytes, size_t size)
{
    char *text = bw_text_decode((const char *)bytes, size);
    const int mark = (int)(size % 3);
    require(text, "there is memory", "");
    try_request(&(bw_table_request){"a", text, .mark = mark});
    try_request(&(bw_table_request){"a", text, .header = "y", .mark = mark});
    try_request(&(bw_table_request){"a", text, .column = 2, .mark = mark});
    free(text);
    return 0;
}
