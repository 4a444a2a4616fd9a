/* The scenarios, which together call all of boxwood.h that can fail. */
#ifndef TEST_SCENARIOS_H
#define TEST_SCENARIOS_H

#include "tests/faults/sweep.h"

void sweep_models(void);
void sweep_searches(void);
void sweep_outputs(void);
void sweep_sessions(void);

#endif
