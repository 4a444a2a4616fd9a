/* The inputs and outputs of a scenario, in its folder. */
#ifndef TEST_FILES_H
#define TEST_FILES_H

#include <stdbool.h>
#include <stddef.h>

void put_bytes(const char *name, const void *bytes, size_t size);
void put_text(const char *name, const char *text);

/* The bytes of a file and a NUL, which last until the next call; NULL if there is no such file. */
const char *read_file(const char *name, size_t *size);

/* Puts an earlier version where an output will go, behind a symbolic link. */
void put_earlier_output(const char *name);
/* Removes that output, whose link must have survived. Returns its bytes as read_file does, or NULL
 * if the earlier version still stood. */
const char *take_output(const char *name, size_t *size);

#endif
