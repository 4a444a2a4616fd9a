/* What the SVG and the HTML share. Both are written in the C locale, to a stream whose errors the
 * caller looks at. */
#ifndef BW_MARKUP_H
#define BW_MARKUP_H

#include <stdio.h>

#include "boxwood.h"

typedef struct {
    const char *fill, *edge;
    const char *meaning;
} bw_look;

const bw_look *bw_look_of(bw_kind kind);

/* They repeat after BW_CLUSTER_COLOURS. */
const char *bw_cluster_colour(size_t cluster);

/* The colours of samples from the first to the last, as 0xrrggbb. */
enum { BW_RAMP_STOPS = 5 };
unsigned bw_ramp_stop(int index);
unsigned bw_ramp(double share);

/* Such a run is stopped, since it could find more, but it has done what was asked. */
static inline bool bw_has_all_samples(const bw_summary *s)
{
    return s->samples &&
           s->boxes[BW_INNER] + s->boxes[BW_CERTIFIED] + s->boxes[BW_UNDECIDED] >= s->samples;
}

/* Any bytes, as text that is safe in XML and HTML, also in a quoted attribute. */
void bw_put_text(FILE *out, const char *text);
/* With commas between the thousands. */
void bw_put_count(FILE *out, uint64_t count);
void bw_put_base64(FILE *out, const void *bytes, size_t size);

#endif
