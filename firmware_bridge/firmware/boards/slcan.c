/* CAN frames as slcan lines: "t", three hex digits, the length, the data, and a return. */
#include "../board.h"
#include "uart.h"

enum { LINE_LENGTH = 21, DATA_AT = 5 };

static int hex(const char *text, int digits) {
    int value = 0;
    for (int n = 0; n < digits; n++) {
        int c = text[n] >= 'a' ? text[n] - 'a' + 'A' : text[n];
        if (!((c >= '0' && c <= '9') || (c >= 'A' && c <= 'F'))) {
            return -1;
        }
        value = value * 16 + (c <= '9' ? c - '0' : c - 'A' + 10);
    }
    return value;
}

static bool parse(const char *line, can_frame_t *frame) {
    int id = hex(line + 1, 3);
    bool sound = line[0] == 't' && id >= 0 && line[4] == '8';
    frame->id = (uint16_t)id;
    for (int n = 0; n < 8; n++) {
        int byte = hex(line + DATA_AT + 2 * n, 2);
        sound = sound && byte >= 0;
        frame->data[n] = (uint8_t)byte;
    }
    return sound;
}

bool board_can_receive(can_frame_t *frame) {
    static char line[LINE_LENGTH];
    static int length; /* one more than will fit marks a line that is too long */
    for (int c; (c = uart_read()) >= 0;) {
        if (c != '\r') {
            if (length < LINE_LENGTH) {
                line[length] = (char)c;
            }
            length += length <= LINE_LENGTH;
            continue;
        }
        bool whole = length == LINE_LENGTH;
        length = 0;
        if (whole && parse(line, frame)) {
            return true;
        }
    }
    return false;
}

void board_can_send(const can_frame_t *frame) {
    static const char DIGITS[] = "0123456789ABCDEF";
    char line[LINE_LENGTH + 1] = {'t', DIGITS[frame->id >> 8 & 7], DIGITS[frame->id >> 4 & 15],
                                  DIGITS[frame->id & 15], '8'};
    for (int n = 0; n < 8; n++) {
        line[DATA_AT + 2 * n] = DIGITS[frame->data[n] >> 4];
        line[DATA_AT + 2 * n + 1] = DIGITS[frame->data[n] & 15];
    }
    line[LINE_LENGTH] = '\r';
    uart_write(line, sizeof line);
}
