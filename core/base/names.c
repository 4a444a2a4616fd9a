/* The fixed words for kinds, statuses and reasons. */
#include "boxwood.h"

#include "core/base/array.h"

#define NAME_OF(value, names) ((size_t)(value) < BW_COUNT(names) ? (names)[value] : NULL)

const char *bw_version(void) { return "0.1.0"; }

const char *bw_kind_name(bw_kind kind)
{
    static const char *const names[] = {"inner", "certified", "undecided", "pending"};
    return NAME_OF(kind, names);
}

const char *bw_status_name(bw_status status)
{
    static const char *const names[] = {"complete", "infeasible", "stopped", "running"};
    return NAME_OF(status, names);
}

const char *bw_reason_name(bw_reason reason)
{
    static const char *const names[] = {NULL,         "time-limit",   "box-limit",
                                        "node-limit", "memory-limit", "signal",
                                        "snapshot",   "disk-limit",   "precision-limit"};
    return NAME_OF(reason, names);
}

const char *bw_feasibility_name(bw_feasibility feasibility)
{
    static const char *const names[] = {"unknown", "feasible", "infeasible"};
    return NAME_OF(feasibility, names);
}
