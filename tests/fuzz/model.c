/* The readers of models: `model --format=NAME`. libFuzzer leaves flags with two dashes alone. */
#include <string.h>

#include "api/model/load.h"
#include "tests/fuzz/fuzz.h"
#include "tests/support/identity.h"

static const char *format = "minibex";

int LLVMFuzzerInitialize(int *count, char ***arguments)
{
    static const char flag[] = "--format=";
    for (int i = 1; i < *count; i++)
        if (!strncmp((*arguments)[i], flag, strlen(flag)))
            format = (*arguments)[i] + strlen(flag);
    return 0;
}

/* A run file holds the model as this text. */
static void read_again(const bw_model *model)
{
    bw_error error = {0};
    const char *text = bw_model_text(model);
    bw_model *again = bw_model_parse_saved("again", text, strlen(text), &error);
    require(again, "a model's text can be read", error.message);
    const char *difference = difference_of(model, again);
    require(!difference, "a model's text gives the same model", difference);
    bw_model_free(again);
}

static void solve_briefly(const bw_model *model)
{
    bw_error error = {0};
    bw_options *options = short_run();
    bw_solver *solver = bw_solver_new(model, options, &error);
    if (!solver || !bw_solver_run(solver, &error))
        require_refusal(&error);
    bw_solver_free(solver);
    bw_options_free(options);
}

int LLVMFuzzerTestOneInput(const uint8_t *bytes, size_t size)
{
    enum { SOLVED_ONE_IN = 16, FEW_VARIABLES = 8 }; /* a solve costs as much as many reads */
    bw_error error = {0};
    const char *text = (const char *)bytes;
    /* Read as a run file's, a text can make csv open no file of this machine. */
    bw_model *model = strcmp(format, "minibex") ? bw_model_parse_as("m", text, size, format, &error)
                                                : bw_model_parse_saved("m", text, size, &error);
    if (!model) {
        require_refusal(&error);
        require(!strncmp(error.message, "m:", 2), "a refusal names the file", error.message);
        return 0;
    }
    read_again(model);
    bw_model *paved = bw_model_objective_as_variable(model, &error); /* which is always printed */
    if (paved)
        read_again(paved);
    else
        require_refusal(&error);
    bw_model_free(paved);
    if (size % SOLVED_ONE_IN == 0 && bw_model_variable_count(model) <= FEW_VARIABLES)
        solve_briefly(model);
    bw_model_free(model);
    return 0;
}
