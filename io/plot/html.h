/* A run as one page that needs no other file. */
#ifndef BW_HTML_H
#define BW_HTML_H

#include <stdio.h>

#include "io/plot/scene.h"

/* Numbers and patches take 8 bytes each, and 4.1 MB together in base 64. */
#define BW_HTML_BUDGET \
    ((bw_scene_budget){.axes = 500, .numbers = 260000, .patches = 120000, .side = 2048})

/* How far a run had come. The script reads it as a row of doubles. */
typedef struct {
    double seconds;
    double nodes; /* NaN if not known */
    double boxes[BW_PENDING], volume[BW_PENDING];
} bw_milestone;

void bw_write_html(FILE *out, const bw_scene *scene, const bw_summary *summary,
                   const bw_milestone *milestones, size_t count);

#endif
