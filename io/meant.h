/* What a modelling system meant by a double: the short decimal or simple fraction that rounds to
 * it. docs/ampl.md states the rule. */
#ifndef BW_MEANT_H
#define BW_MEANT_H

#include <stdbool.h>
#include <stdint.h>

#include <gmp.h>

#include "io/decimal.h"

typedef struct {
    enum { BW_MEANS_ITSELF, BW_MEANS_DECIMAL, BW_MEANS_FRACTION } kind;
    bw_numeral numeral; /* in Minibex; the shortest decimal, if the double means itself */
} bw_meant;

/* `shortest` is the finite x, as decimal.h writes it. Does not depend on the rounding mode. */
bw_meant bw_meant_by(double x, bw_numeral shortest);

/* The exact value of such a numeral, or of any that decimal.h writes for a finite double. */
void bw_numeral_value(const char *numeral, mpq_t value);

#endif
