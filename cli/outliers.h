/* The terms of counts that are proved to fail at every solution. */
#ifndef CLI_OUTLIERS_H
#define CLI_OUTLIERS_H

#include <stdio.h>

#include "boxwood.h"

void print_outliers(FILE *out, const bw_solver *solver);
/* A member of an object that has others before it, if there is any count. */
void print_outliers_json(FILE *out, const bw_solver *solver);

#endif
