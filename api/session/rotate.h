/* Model rotation (Marques-Silva and Lynce, 2011), for real variables. A point that satisfies all of
 * a conflict but one member proves that member needed. Moving a variable to mend that member often
 * breaks just one other, which is then proved needed too, with no search; and so on from there. */
#ifndef BW_ROTATE_H
#define BW_ROTATE_H

#include "api/session/inquiry.h"

typedef struct bw_rotation bw_rotation;

/* For the parts that are kept now, or later for fewer. NULL if memory runs out. */
bw_rotation *bw_rotation_create(bw_inquiry *inquiry, bool unfolds);
void bw_rotation_free(bw_rotation *rotation);

/* The inquiry's solution must satisfy all that is kept, but for one unit (bw_unit_of). Clears the
 * suspicion of each other unit without which it proves the rest to have a solution. */
void bw_rotate(bw_rotation *rotation, size_t unit);

#endif
