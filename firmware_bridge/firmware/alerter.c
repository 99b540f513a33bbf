/* The alerter's lamp, sounder and reset button. */
#include "device.h"
#include "frames.h"

enum { DEBOUNCE_MS = 20 };

static inbox_t command_in;
static outbox_t status_out;
static alerter_command_t command;
static alerter_status_t status;

void device_hear(const can_frame_t *frame, uint32_t now_ms) {
    alerter_command_take(&command_in, frame, now_ms, &command);
}

/* A press counts once, so a button that is wedged down resets nothing. */
static void count_presses(uint32_t now_ms) {
    static bool down;
    static uint32_t steady_ms;
    if (board_button() == down) {
        steady_ms = now_ms;
    } else if (now_ms - steady_ms >= DEBOUNCE_MS) {
        down = !down;
        status.presses = (status.presses + down) & 15;
    }
}

void device_step(uint32_t now_ms) {
    bool lost = link_lost(&command_in, ALERTER_COMMAND, now_ms);
    count_presses(now_ms);
    status.lamp = lost || command.lamp;
    status.sounder = lost || command.sounder;
    board_alarm(status.lamp, status.sounder);
    alerter_status_send(&status_out, &status, now_ms);
}
