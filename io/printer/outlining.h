/* Functions for the expressions of a body that cannot be written out in full, because they are too
 * deep, or use their parts so often that the text would explode. */
#ifndef BW_OUTLINING_H
#define BW_OUTLINING_H

#include "core/model/walk.h"
#include "io/printer/writer.h"

typedef struct {
    bw_writer *writer;
    bw_text_buffer *functions;
    struct bw_extent *extents; /* by node */
    bw_walk walk;
} bw_outliner;

/* For a writer that has its layout. Returns false if memory runs out; end it in either case. */
bool bw_begin_outlining(bw_outliner *outliner, bw_writer *writer, bw_text_buffer *functions);
/* If the comparison needs it, defines a function, and writes a call of that to the writer's text.
 */
void bw_outline(bw_outliner *outliner, uint32_t comparison);
/* From then on, the writer writes all operations in place. */
void bw_end_outlining(bw_outliner *outliner);

#endif
