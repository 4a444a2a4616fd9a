/* A run as one page that needs no other file. */
#ifndef BW_HTML_H
#define BW_HTML_H

#include <stdio.h>

#include "io/plot/report.h"

/* Numbers and patches take 8 bytes each, and 3.8 MB together in base 64. */
#define BW_HTML_BUDGET  \
    ((bw_scene_budget){ \
        .axes = 500, .numbers = 260000, .patches = 100000, .side = 2048, .keeps_largest = true})

void bw_write_html(FILE *out, const bw_report *report);

#endif
