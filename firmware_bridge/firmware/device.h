/* What each device gives the main loop. */
#ifndef DEVICE_H
#define DEVICE_H

#include "board.h"

void device_hear(const can_frame_t *frame, uint32_t now_ms);
void device_step(uint32_t now_ms);

#endif
