/* Counters, checksums, staleness and sending periods, for one kind of frame each. */
#ifndef LINK_H
#define LINK_H

#include "board.h"

typedef struct {
    uint16_t id;
    uint16_t period_ms;
    bool sealed;
} frame_kind_t;

typedef struct {
    bool heard;
    uint8_t counter;
    uint32_t heard_ms;
} inbox_t;

typedef struct {
    bool sent;
    uint8_t counter;
    uint32_t sent_ms;
    uint64_t word;
} outbox_t;

/* True, with its signals in *word, if the frame is of this kind, sound and new. */
bool link_open(const inbox_t *box, frame_kind_t kind, const can_frame_t *frame, uint32_t now_ms,
               uint64_t *word);
/* Call once its signals have proved to be in range. */
void link_accept(inbox_t *box, const can_frame_t *frame, uint32_t now_ms);
bool link_lost(const inbox_t *box, frame_kind_t kind, uint32_t now_ms);
/* Sends if the word has changed or its period has passed. */
void link_send(outbox_t *box, frame_kind_t kind, uint64_t word, uint32_t now_ms);

#endif
