/* Filling in a bw_error. Each function returns false, so that a caller can `return bw_fail(...)`,
 * and accepts a null error. */
#ifndef BW_ERROR_H
#define BW_ERROR_H

#include "boxwood.h"

__attribute__((format(printf, 3, 4))) bool bw_fail(bw_error *error, bw_code code,
                                                   const char *format, ...);
bool bw_fail_memory(bw_error *error);

/* "cannot ACTION PATH: what the errno value `number` means" */
bool bw_fail_system(bw_error *error, const char *action, const char *path, int number);

#endif
