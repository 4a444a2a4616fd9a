/* A second rank, which is a thread, over a transport that allocates nothing. */
#ifndef TEST_PARTNER_H
#define TEST_PARTNER_H

#include "boxwood.h"

/* It joins the searches made with these options. */
void start_partner(bw_options *options);
/* Does nothing if there is none. */
void dismiss_partner(void);

#endif
