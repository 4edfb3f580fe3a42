# Builds the MBLC's image. `make firmware`, at the top of the repository, comes here.
BUILD ?= build
SETTINGS ?= settings.h
CORE := ../..
IMAGE := $(BUILD)/jerboa-mblc

# The core's few floats are done in software: there is time, and it is one unit fewer to set up.
TARGET := -mcpu=cortex-m4 -mthumb -mfloat-abi=soft -ffreestanding -nostdlib
WARNINGS := -Wall -Wextra -Wpedantic -Wconversion -Wshadow -Wdouble-promotion -Wvla -Wundef
# Without the last, the compiler may turn the loop of memset into a call to memset.
OPTIONS := -std=c11 -O2 -flto -funroll-loops -g -fno-tree-loop-distribute-patterns

# It takes a second or two, so it is always built afresh, and a failed build leaves no old image.
.PHONY: image
image:
	@command -v arm-none-eabi-gcc >/dev/null || { echo "jerboa: cannot find arm-none-eabi-gcc." \
	  "Install it, as with \`sudo apt-get install gcc-arm-none-eabi\`." >&2; exit 1; }
	@mkdir -p "$(BUILD)"
	@rm -f "$(IMAGE).elf" "$(IMAGE).bin"
	@test -f "$(SETTINGS)" || { echo "jerboa: $(SETTINGS): no such file" >&2; exit 1; }
	@arm-none-eabi-gcc $(TARGET) $(OPTIONS) $(WARNINGS) $(EXTRA_FLAGS) -Wfatal-errors \
	  -I$(CORE)/include -DSETTINGS='"$(SETTINGS)"' $(sort $(wildcard *.c $(CORE)/src/*.c)) \
	  -T mblc.ld -lgcc -o "$(IMAGE).elf"
	@arm-none-eabi-objcopy -O binary "$(IMAGE).elf" "$(IMAGE).bin"
	@arm-none-eabi-size "$(IMAGE).elf" | \
	  awk 'NR == 2 { print $$1 + $$2 " bytes of flash, " $$2 + $$3 " of RAM" }'
	@echo "Wrote $(IMAGE).bin, with $(SETTINGS)"
