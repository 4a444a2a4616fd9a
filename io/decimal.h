/* Doubles as the shortest decimals that read back exactly, by Giulietti's Schubfach method.
 * Integer arithmetic only, so neither the locale nor the rounding mode matters. */
#ifndef BW_DECIMAL_H
#define BW_DECIMAL_H

#include <stdint.h>

enum { BW_LEAST_POWER = -292, BW_MOST_POWER = 324, BW_DECIMAL_BYTES = 48 };

/* The leading 128 bits of each power of ten, rounded up. */
typedef struct {
    uint64_t bits[BW_MOST_POWER - BW_LEAST_POWER + 1][2];
} bw_decimal_table;

void bw_decimal_table_init(bw_decimal_table *table);

/* Returns the end of the text, which has at most 24 characters and no NUL. May scribble on all of
 * the BW_DECIMAL_BYTES at `out`. x is not NaN. */
char *bw_decimal_write(const bw_decimal_table *table, char *out, double x);

/* The same as a string, for a message: slower, but it needs no table. */
typedef struct {
    char text[BW_DECIMAL_BYTES];
} bw_numeral;

bw_numeral bw_numeral_of(double x);

#endif
