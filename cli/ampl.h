/* Boxwood as a solver that AMPL, Pyomo or JuMP calls: boxwood STUB -AMPL. */
#ifndef AMPL_H
#define AMPL_H

#include "boxwood.h"

bool is_ampl_call(int count, char **words);
bool answer_ampl(int count, char **words, bw_options *options, bw_error *error);

#endif
