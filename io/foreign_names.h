/* Names from formats that allow more than Minibex does. */
#ifndef BW_FOREIGN_NAMES_H
#define BW_FOREIGN_NAMES_H

#include "core/model/model.h"

typedef struct {
    char text[BW_MAX_VARIABLE_NAME + 1];
} bw_name;

/* The name of a variable or a constraint. One that cannot stand as it is gets its index as a mark.
 */
bw_name bw_usable_name(const char *text, uint32_t index, bool is_variable);

#endif
