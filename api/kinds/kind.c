#include "api/kinds/kind.h"

#define ADDRESS_OF(name) &(name),
static const bw_run_kind *const kinds[] = {BW_RUN_KINDS(ADDRESS_OF)};

const bw_run_kind *bw_run_kind_for(const bw_options *options)
{
    const bw_run_kind *const *kind = kinds;
    while (!(*kind)->suits(options))
        kind++;
    return *kind;
}
