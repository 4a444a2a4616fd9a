/* Reading a model's source again. */
#ifndef BW_LOAD_H
#define BW_LOAD_H

#include "boxwood.h"

/* As bw_model_parse, but it opens no file: the text must carry its data. */
bw_model *bw_model_parse_saved(const char *name, const char *text, size_t size, bw_error *error);

#endif
