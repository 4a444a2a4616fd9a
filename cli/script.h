/* Boxwood as an SMT solver: boxwood FILE.smt2. */
#ifndef SCRIPT_H
#define SCRIPT_H

#include "cli/arguments.h"

/* Responds on standard output. A fault goes there too, in the form that SMT-LIB gives it. */
bool run_script(const arguments *given, bw_error *error);

#endif
