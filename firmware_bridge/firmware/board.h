/* All that the firmware needs of a board. None of these may block but board_idle. */
#ifndef BOARD_H
#define BOARD_H

#include <stdbool.h>
#include <stdint.h>

typedef struct {
    uint16_t id; /* 11 bits; only 8-byte data frames are passed up */
    uint8_t data[8];
} can_frame_t;

void board_init(void);
uint32_t board_ms(void); /* may wrap */
bool board_can_receive(can_frame_t *frame);
void board_can_send(const can_frame_t *frame);
void board_idle(void); /* returns within 5 ms */

/* For the alerter only. */
bool board_button(void);
void board_alarm(bool lamp, bool sounder);

#endif
