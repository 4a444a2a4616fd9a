#include "cli/manual.h"
void print_manual(FILE *out) {}
bool print_completion(FILE *out, const char *shell, bw_error *error) { return false; }
