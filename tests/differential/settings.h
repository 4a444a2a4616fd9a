/* Random options for a solve, as words of the form that parse_options reads. */
#ifndef TEST_SETTINGS_H
#define TEST_SETTINGS_H

#include "tests/differential/specimen.h"

enum { SETTINGS_TEXT = 160 };

typedef struct {
    char strategy[SETTINGS_TEXT]; /* what decides the fate of a box */
    char schedule[SETTINGS_TEXT]; /* what only decides who takes it, and when */
    char limits[SETTINGS_TEXT];
    bool is_sampling, is_explained, is_threaded, is_widened;
} settings;

settings random_settings(rng *r, const specimen *s);
/* The same, with presolve off if it was on, and the other way round. */
settings with_presolve_toggled(const settings *first);
/* The same strategy on several threads, in another order, and with a higher limit. */
settings rescheduled(rng *r, const settings *first);

#endif
