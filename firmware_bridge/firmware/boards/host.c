/* A POSIX process: slcan on standard input and output. SIGUSR1 presses the button. */
#define _POSIX_C_SOURCE 200809L
#include <poll.h>
#include <signal.h>
#include <stdlib.h>
#include <time.h>
#include <unistd.h>

#include "../board.h"
#include "uart.h"

enum { PRESS_MS = 100, IDLE_MS = 5 };

static volatile sig_atomic_t signalled;
static uint32_t began_ms;

static void on_signal(int number) { signalled = number; }

static bool ready(int file, short event, int wait_ms) {
    return poll(&(struct pollfd){.fd = file, .events = event}, 1, wait_ms) > 0;
}

void board_init(void) {
    sigaction(SIGUSR1, &(struct sigaction){.sa_handler = on_signal}, NULL);
    began_ms = board_ms();
}

uint32_t board_ms(void) {
    struct timespec now;
    clock_gettime(CLOCK_MONOTONIC, &now);
    return (uint32_t)(now.tv_sec * 1000 + now.tv_nsec / 1000000) - began_ms;
}

void board_idle(void) { ready(STDIN_FILENO, POLLIN, IDLE_MS); }

bool board_button(void) {
    static uint32_t pressed_ms = (uint32_t)-PRESS_MS;
    if (signalled) {
        signalled = 0;
        pressed_ms = board_ms();
    }
    return board_ms() - pressed_ms < PRESS_MS;
}

void board_alarm(bool lamp, bool sounder) { (void)lamp, (void)sounder; }

int uart_read(void) {
    static unsigned char buffer[256];
    static ssize_t at, length;
    if (at == length) {
        if (!ready(STDIN_FILENO, POLLIN, 0)) {
            return -1;
        }
        at = 0;
        if ((length = read(STDIN_FILENO, buffer, sizeof buffer)) <= 0) {
            exit(EXIT_SUCCESS);
        }
    }
    return buffer[at++];
}

void uart_write(const char *text, size_t length) {
    if (ready(STDOUT_FILENO, POLLOUT, 0) && write(STDOUT_FILENO, text, length) < 0) {
        exit(EXIT_FAILURE);
    }
}
