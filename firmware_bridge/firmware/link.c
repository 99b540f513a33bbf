#include "link.h"

enum { STALE_AFTER_PERIODS = 5, FURTHEST_AHEAD = 10, COUNTER_SHIFT = 52 };

static uint8_t crc_step(uint8_t crc, uint8_t byte) { /* CRC-8/SAE-J1850 */
    crc ^= byte;
    for (int bit = 0; bit < 8; bit++) {
        crc = (uint8_t)(crc << 1 ^ (crc & 0x80 ? 0x1D : 0));
    }
    return crc;
}

static uint8_t checksum(const can_frame_t *frame) {
    uint8_t crc = crc_step(crc_step(0xFF, (uint8_t)frame->id), (uint8_t)(frame->id >> 8));
    for (int n = 0; n < 7; n++) {
        crc = crc_step(crc, frame->data[n]);
    }
    return crc ^ 0xFF;
}

bool link_lost(const inbox_t *box, frame_kind_t kind, uint32_t now_ms) {
    return now_ms - box->heard_ms > (uint32_t)STALE_AFTER_PERIODS * kind.period_ms;
}

bool link_open(const inbox_t *box, frame_kind_t kind, const can_frame_t *frame, uint32_t now_ms,
               uint64_t *word) {
    if (frame->id != kind.id || (kind.sealed && frame->data[7] != checksum(frame))) {
        return false;
    }
    int ahead = ((frame->data[6] >> 4) - box->counter) & 15;
    if (kind.sealed && box->heard &&
        (ahead == 0 || (ahead > FURTHEST_AHEAD && !link_lost(box, kind, now_ms)))) {
        return false;
    }
    *word = 0;
    for (int n = 7; n >= 0; n--) {
        *word = *word << 8 | frame->data[n];
    }
    return true;
}

void link_accept(inbox_t *box, const can_frame_t *frame, uint32_t now_ms) {
    *box = (inbox_t){.heard = true, .counter = frame->data[6] >> 4, .heard_ms = now_ms};
}

void link_send(outbox_t *box, frame_kind_t kind, uint64_t word, uint32_t now_ms) {
    if (box->sent && word == box->word && now_ms - box->sent_ms < kind.period_ms) {
        return;
    }
    *box = (outbox_t){true, (uint8_t)((box->counter + 1) & 15), now_ms, word};
    can_frame_t frame = {.id = kind.id};
    word |= kind.sealed ? (uint64_t)box->counter << COUNTER_SHIFT : 0;
    for (int n = 0; n < 8; n++) {
        frame.data[n] = (uint8_t)(word >> 8 * n);
    }
    if (kind.sealed) {
        frame.data[7] = checksum(&frame);
    }
    board_can_send(&frame);
}
