#include "device.h"

enum { MOST_FRAMES_AT_ONCE = 64 }; /* a flooded bus must not starve the watchdog */

int main(void) {
    board_init();
    for (;;) {
        can_frame_t frame;
        for (int n = 0; n < MOST_FRAMES_AT_ONCE && board_can_receive(&frame); n++) {
            device_hear(&frame, board_ms());
        }
        device_step(board_ms());
        board_idle();
    }
}
