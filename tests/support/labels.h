/* Labels proved again, as `verify` proves them. */
#ifndef TEST_LABELS_H
#define TEST_LABELS_H

#include "tests/support/test.h"

/* For a row of a run with these options. */
bool label_holds(const bw_model *model, const char *options, const double *row);
/* Fails the test unless they hold for some 40 boxes, spread over the paving. */
void assert_labels_hold(const bw_model *model, const char *options, const paving *p);

#endif
