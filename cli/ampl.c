#include "cli/ampl.h"
bool is_ampl_call(int count, char **words) { return false; }
bool answer_ampl(int count, char **words, bw_options *options, bw_error *error) { return false; }
