/* The boxwood program: a client of boxwood.h and nothing else. */
#ifndef PROGRAM_H
#define PROGRAM_H

#include "boxwood.h"

void prepare_process(void);

/* Returns the exit status. The transport may be NULL. */
int run_program(int count, char **words, const bw_transport *transport);

#endif
