# make host    builds brake_valve and alerter for this machine
# make mps2    builds brake_valve.elf and alerter.elf for QEMU's mps2-an385
OUT ?= build
CFLAGS := -std=c11 -Os -Wall -Wextra -Wpedantic -Wconversion -Werror
SHARED := main.c link.c boards/slcan.c
HEADERS := $(wildcard *.h boards/*.h)

.PHONY: host mps2
host: $(OUT)/brake_valve $(OUT)/alerter
mps2: $(OUT)/brake_valve.elf $(OUT)/alerter.elf

$(OUT)/%.elf: %.c $(SHARED) boards/mps2.c boards/mps2.ld $(HEADERS)
	mkdir -p $(OUT)
	arm-none-eabi-gcc $(CFLAGS) -mcpu=cortex-m3 -mthumb -ffreestanding -nostdlib \
		-T boards/mps2.ld -o $@ $(filter %.c,$^) -lgcc

$(OUT)/%: %.c $(SHARED) boards/host.c $(HEADERS)
	mkdir -p $(OUT)
	$(CC) $(CFLAGS) -o $@ $(filter %.c,$^)
