/* Plays a scenario again and again, with a later call going wrong each time.
 *
 * A scenario runs in an empty folder. It makes its inputs, calls the library between begin() and
 * end(), checks the results, frees them and removes the files that it knows of. The sweep then
 * looks for leaked blocks, leaked descriptors and stray files. The first time is a rehearsal, with
 * no fault, whose results later ones are compared with.
 *
 * FAULT_TRIALS is how many evenly spread calls of each kind to try, or "all". FAULT_ONLY picks
 * scenarios by a part of their name. */
#ifndef TEST_SWEEP_H
#define TEST_SWEEP_H

#include "tests/faults/inject.h"
#include "tests/support/test.h"

typedef void scenario(const void *data);

enum {
    USES_FILES = 1, /* so calls on files fail too, and not only allocations */
    IS_LONG = 2     /* too long for set_stingy */
};

void sweep(const char *name, scenario *play, const void *data, unsigned traits);

/* How many trials went wrong since the last call. */
int take_complaints(void);

bool is_rehearsal(void);
/* Returns the error for the library to fill in. */
bw_error *begin(void);
/* Checks that an error names the fault, and that success is possible despite it. Returns `ok`. */
bool end(bool ok);

/* Fails the test once the sweep is over, unless `holds`, which it returns. */
__attribute__((format(printf, 2, 3))) bool expect(bool holds, const char *format, ...);
/* That these bytes are those that went by this name in the rehearsal. */
void expect_as_rehearsed(const char *name, const void *bytes, size_t size);

/* Like parse_options, but it may fail. The word "partner" brings in a second rank until end(). */
bw_options *try_options(const char *words, bw_error *error);

#endif
