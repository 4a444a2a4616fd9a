/* What the fuzz targets share. A broken promise aborts, which libFuzzer reports with its input. */
#ifndef BW_FUZZ_H
#define BW_FUZZ_H

#include <stdio.h>
#include <stdlib.h>

#include "boxwood.h"

int LLVMFuzzerInitialize(int *count, char ***arguments);
int LLVMFuzzerTestOneInput(const uint8_t *bytes, size_t size);

static inline void require(bool holds, const char *promise, const char *detail)
{
    if (holds)
        return;
    fprintf(stderr, "broken: %s\n%s\n", promise, detail);
    abort();
}

static inline void require_refusal(const bw_error *error)
{
    require(error->code == BW_BAD_INPUT && *error->message, "bad input is refused as such",
            error->message);
}

/* For a few nodes on one thread. */
static inline bw_options *short_run(void)
{
    bw_options *options = bw_options_new();
    require(options && bw_options_set(options, "threads", "1", NULL) &&
                bw_options_set(options, "max-nodes", "8", NULL),
            "the options are valid", "");
    return options;
}

#endif
