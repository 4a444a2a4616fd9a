/* Reads the last snapshot of a run's source into its search, and refines it on the way. */
#ifndef BW_REPLAY_H
#define BW_REPLAY_H

#include "api/solver/recorder.h"

/* Also delivers the finished boxes, and unless the run is an export, gives it its log. */
bool bw_replay(bw_recorder *recorder, bw_error *error);

/* After an export has run: delivers the same boxes once more, even if the file has grown. */
bool bw_export_again(bw_recorder *recorder, bw_error *error);

#endif
