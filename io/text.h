/* Model files as people save them, turned into one clean form. */
#ifndef BW_TEXT_H
#define BW_TEXT_H

#include <stdint.h>

#include "boxwood.h"
#include "core/model/limits.h"

/* Says that the text passes BW_MAX_TEXT_BYTES. Returns false. */
bool bw_fail_too_long(bw_error *error, const char *name);

/* Says why the model of this name could not be made. Returns false. */
bool bw_fail_model(bw_error *error, const char *name, bw_failure failure);

/* The whole of a file, or of standard input for "-". The caller frees it. */
char *bw_text_read(const char *path, size_t *size, bw_error *error);

/* A new string in UTF-8 with \n line ends, from UTF-8, UTF-16 or Latin-1 with any line ends.
 * A NUL becomes \x01, for the reader to refuse. NULL if memory runs out. */
char *bw_text_decode(const char *bytes, size_t size);

/* The character at *text, which must be valid UTF-8; moves past it. */
uint32_t bw_text_next(const char **text);

/* The length of the longest start of the text that has whole characters and at most `most` bytes.
 */
int bw_text_cut(const char *text, size_t most);

/* Writes "NAME:LINE:COLUMN: what", the line itself, and a caret under the place. */
void bw_text_point_at(char *message, size_t size, const char *name, const char *text, size_t offset,
                      const char *what);

#endif
