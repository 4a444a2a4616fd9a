#include "boxwood.h"
bool bw_plot(const char *run, const char *path, const char *variables, bw_error *error)
{
    return false;
}
char *bw_plot_boxes(const bw_model *model, const double *rows, size_t count, bool are_samples,
                    const char *variables, bw_error *error)
{
    return NULL;
}
void bw_plot_free(char *svg) {}
