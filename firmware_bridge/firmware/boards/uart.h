/* A board with no CAN controller gives these two, and slcan.c makes a bus of them. */
#ifndef UART_H
#define UART_H

#include <stddef.h>

int uart_read(void); /* a byte, or -1 if none is waiting */
void uart_write(const char *text, size_t length);

#endif
