/* The text of quantifiers and counts.
 *
 * No abbreviation can stand inside a formula, so a body is written out in full. An expression that
 * this would make too long or too deep becomes a function, which can have abbreviations. */
#ifndef BW_PRINTED_QUANTIFIERS_H
#define BW_PRINTED_QUANTIFIERS_H

#include "io/printer/writer.h"

/* The definitions that the bodies need, which go before the variables. */
typedef struct {
    bw_text_buffer constants, functions;
} bw_preamble;

/* Fills the stand-ins of a writer that has its leaves. A failure is remembered in its text. */
void bw_spell_quantifiers(bw_writer *writer, bw_preamble *preamble);

#endif
