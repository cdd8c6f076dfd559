# `make` builds build/mgvm. Every C file below vm/, frontend/, stdlib/native/ and tools/ is picked up by itself.
BUILD ?= build
OPTIMIZE ?= -O2 -g
WARNINGS := -Wall -Wextra -Wshadow -Wstrict-prototypes -Wmissing-prototypes -Wvla -Wformat=2 -Wno-format-nonliteral
# Results must equal the compiled model's, so a multiply and an add are never contracted.
ALL_CFLAGS = -std=gnu11 -D_GNU_SOURCE -ffp-contract=off -fno-math-errno -fno-strict-aliasing -pthread \
	-I. -I$(BUILD)/gen -MMD -MP $(WARNINGS) $(OPTIMIZE) $(CFLAGS)
LDLIBS += -lcjson -lm

LIBRARY_SOURCES := $(sort $(shell find vm frontend stdlib/native tools/libmgvm -name '*.c'))
COMMAND_SOURCES := $(sort $(wildcard tools/mgvm/*.c))
LIBRARY_OBJECTS = $(LIBRARY_SOURCES:%.c=$(BUILD)/obj/%.o) $(GENERATED_SOURCES:$(BUILD)/%.c=$(BUILD)/obj/%.o)
COMMAND_OBJECTS = $(COMMAND_SOURCES:%.c=$(BUILD)/obj/%.o)

.PHONY: all clean
all: $(BUILD)/mgvm

# A folder with rules of its own keeps them in a rules.mk, which may add to GENERATED_SOURCES, GENERATED_HEADERS and LDLIBS.
include $(sort $(wildcard */rules.mk */*/rules.mk))

$(BUILD)/mgvm: $(COMMAND_OBJECTS) $(BUILD)/libmgvm.a
	$(CC) $(ALL_CFLAGS) $(LDFLAGS) -o $@ $^ $(LDLIBS)

$(BUILD)/libmgvm.a: $(LIBRARY_OBJECTS)
	@rm -f $@
	$(AR) qcs $@ $^

$(BUILD)/obj/%.o: %.c | $(GENERATED_HEADERS)
	@mkdir -p $(@D)
	$(CC) $(ALL_CFLAGS) -c -o $@ $<

$(BUILD)/obj/gen/%.o: $(BUILD)/gen/%.c | $(GENERATED_HEADERS)
	@mkdir -p $(@D)
	$(CC) $(ALL_CFLAGS) -Wno-unused-parameter -Wno-unused-variable -Wno-missing-prototypes -c -o $@ $<

clean:
	rm -rf $(BUILD)

-include $(LIBRARY_OBJECTS:.o=.d) $(COMMAND_OBJECTS:.o=.d)
