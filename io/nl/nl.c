#include "io/nl/nl.h"
bool bw_nl_read(bw_model *model, const char *bytes, size_t size, bool is_file, bw_error *error)
{
    return false;
}
