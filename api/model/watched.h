/* What `ranges` reports on: the variables and abbreviations that the option `vars` names. */
#ifndef BW_WATCHED_H
#define BW_WATCHED_H

#include "core/model/model.h"

typedef struct {
    bw_indices nodes; /* of the model's graph */
    BW_ARRAY(char *) names;
} bw_watched;

/* In the order of the list, and each once. An empty list stands for all the variables. Starts from
 * zeros, and must be freed also on failure. */
bool bw_watched_init(bw_watched *watched, const bw_model *model, const char *list, bw_error *error);
void bw_watched_free(bw_watched *watched);

/* The length of a list's first name: up to the next comma outside brackets. */
size_t bw_first_name_length(const char *list);
/* Whether the name is that one, or is an entry of it. */
bool bw_is_named_by(const char *name, const char *list, size_t length);

#endif
