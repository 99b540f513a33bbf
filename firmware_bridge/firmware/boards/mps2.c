/* The Arm MPS2 with its AN385 Cortex-M3 image, as QEMU emulates it: slcan on UART 0. */
#include "../board.h"
#include "uart.h"

#define REGISTER(address) (*(volatile uint32_t *)(address))
#define TIMER_CONTROL REGISTER(0x40000000)
#define TIMER_VALUE REGISTER(0x40000004)
#define TIMER_RELOAD REGISTER(0x40000008)
#define UART_DATA REGISTER(0x40004000)
#define UART_STATE REGISTER(0x40004004)
#define UART_CONTROL REGISTER(0x40004008)
#define UART_CLEAR REGISTER(0x4000400C)
#define UART_DIVIDER REGISTER(0x40004010)
#define LEDS REGISTER(0x40028000)
#define BUTTONS REGISTER(0x40028008)
#define SYSTICK_CONTROL REGISTER(0xE000E010)
#define SYSTICK_RELOAD REGISTER(0xE000E014)
#define INTERRUPT_ENABLE REGISTER(0xE000E100)

enum { TICKS_PER_MS = 25000, BAUD = 115200, RING_BYTES = 1024 };
enum { TX_FULL = 1, RX_FULL = 2, TX_ON = 1, RX_ON = 2, RX_INTERRUPT_ON = 8, RX_INTERRUPT = 2 };

extern uint32_t stack_top[], bss_start[], bss_end[];
int main(void);
void reset(void);

static volatile uint8_t ring[RING_BYTES];
static volatile uint32_t ring_in, ring_out;

void reset(void) { /* code and data are loaded straight into RAM, so there is nothing to copy */
    for (volatile uint32_t *word = bss_start; word < bss_end; word++) {
        *word = 0;
    }
    main();
}

static void wake(void) {}

static void halt(void) { /* falling silent is the safe failure */
    for (;;) {
    }
}

static void receive(void) {
    UART_CLEAR = RX_INTERRUPT;
    while (UART_STATE & RX_FULL) {
        uint8_t byte = (uint8_t)UART_DATA;
        if (ring_in - ring_out < RING_BYTES) {
            ring[ring_in++ % RING_BYTES] = byte;
        }
    }
}

__attribute__((section(".vectors"), used)) static const struct {
    uint32_t *stack;
    void (*handlers[16])(void);
} VECTORS = {stack_top, {reset, halt, halt, halt, halt, halt, [14] = wake, [15] = receive}};

void board_init(void) {
    TIMER_RELOAD = TIMER_VALUE = UINT32_MAX;
    TIMER_CONTROL = 1;
    UART_DIVIDER = TICKS_PER_MS * 1000 / BAUD;
    UART_CONTROL = TX_ON | RX_ON | RX_INTERRUPT_ON;
    INTERRUPT_ENABLE = 1;
    SYSTICK_RELOAD = 4 * TICKS_PER_MS;
    SYSTICK_CONTROL = 7;
}

uint32_t board_ms(void) {
    static uint32_t counted = UINT32_MAX, ms;
    uint32_t passed_ms = (counted - TIMER_VALUE) / TICKS_PER_MS;
    counted -= passed_ms * TICKS_PER_MS;
    return ms += passed_ms;
}

void board_idle(void) { __asm__ volatile("wfi"); }

bool board_button(void) { return BUTTONS & 1; }

void board_alarm(bool lamp, bool sounder) { LEDS = (uint32_t)(lamp | sounder << 1); }

int uart_read(void) { return ring_out == ring_in ? -1 : ring[ring_out++ % RING_BYTES]; }

void uart_write(const char *text, size_t length) {
    for (size_t n = 0; n < length; n++) {
        while (UART_STATE & TX_FULL) {
        }
        UART_DATA = (uint8_t)text[n];
    }
}

/* The compiler may call these for a structure, and there is no C library. */
void *memset(void *to, int value, size_t length) {
    for (volatile char *at = to; length--;) {
        *at++ = (char)value;
    }
    return to;
}

void *memcpy(void *to, const void *from, size_t length) {
    const char *source = from;
    for (volatile char *at = to; length--;) {
        *at++ = *source++;
    }
    return to;
}
