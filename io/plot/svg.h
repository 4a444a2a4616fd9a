/* A scene's first two axes as an SVG picture. */
#ifndef BW_SVG_H
#define BW_SVG_H

#include <stdio.h>

#include "io/plot/scene.h"

/* At most 30,000 boxes of 100 bytes, and 80,000 patches of 24. */
#define BW_SVG_BUDGET \
    ((bw_scene_budget){.axes = 2, .numbers = 150000, .patches = 80000, .side = 1024})

/* The summary may be NULL. */
void bw_write_svg(FILE *out, const bw_scene *scene, const bw_summary *summary);

#endif
