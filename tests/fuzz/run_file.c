/* Run files: each is exported, and resumed for a few nodes. Its checksums are repaired first, or
 * nearly every mutation would end at one of them. */
#include <string.h>
#include <sys/mman.h>
#include <unistd.h>

#include "io/run/frame.h"
#include "tests/fuzz/fuzz.h"

static void repair_checksums(uint8_t *bytes, size_t size)
{
    bw_frame frame;
    for (size_t at = sizeof(bw_run_header); at + sizeof frame <= size;) {
        memcpy(&frame, bytes + at, sizeof frame);
        const size_t body = at + sizeof frame;
        const size_t length = frame.size < size - body ? frame.size : size - body;
        frame.payload_hash = XXH3_64bits(bytes + body, length);
        frame.frame_hash = bw_frame_hash(&frame, at);
        memcpy(bytes + at, &frame, sizeof frame);
        at = body + length;
    }
}

/* Returns whether it ran, and frees it. */
static bool run(bw_solver *solver, bw_error *error)
{
    const bool has_run = solver && bw_solver_run(solver, error);
    bw_solver_free(solver);
    return has_run;
}

static void export_and_resume(const char *path)
{
    bw_error error = {0};
    if (!run(bw_solver_export(path, &error), &error)) {
        require_refusal(&error);
        return;
    }
    bw_options *options = short_run();
    if (run(bw_solver_resume(path, options, &error), &error))
        require(run(bw_solver_export(path, &error), &error), "a resumed run can be read",
                error.message);
    else
        require_refusal(&error);
    bw_options_free(options);
}

int LLVMFuzzerTestOneInput(const uint8_t *bytes, size_t size)
{
    uint8_t *repaired = malloc(size + 1);
    const int file = memfd_create("run", 0);
    require(repaired && file >= 0, "there is memory for the file", "");
    repair_checksums(memcpy(repaired, bytes, size), size);
    require(write(file, repaired, size) == (ssize_t)size, "the file is written", "");
    free(repaired);
    char path[32];
    snprintf(path, sizeof path, "/proc/self/fd/%d", file);
    export_and_resume(path);
    close(file);
    return 0;
}
