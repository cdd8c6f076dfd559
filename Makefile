# `make` builds build/mgvm. Every C file below vm/, frontend/, stdlib/native/ and tools/ is picked up by itself.
BUILD ?= build
OPTIMIZE ?= -O2 -g
WARNINGS := -Wall -Wextra -Wshadow -Wstrict-prototypes -Wmissing-prototypes -Wvla -Wformat=2 -Wno-format-nonliteral
# One set of objects serves the program and the shared library. With hidden symbols the code is the same for both.
SHAREABLE := -fPIC -fvisibility=hidden
# Results must equal the compiled model's, so a multiply and an add are never contracted.
ALL_CFLAGS = -std=gnu11 -D_GNU_SOURCE -ffp-contract=off -fno-math-errno -fno-strict-aliasing -pthread \
	$(SHAREABLE) -I. -I$(BUILD)/gen -MMD -MP $(WARNINGS) $(OPTIMIZE) $(CFLAGS)
LDLIBS += -lcjson -lm

LIBRARY_SOURCES := $(sort $(shell find vm frontend stdlib/native tools/libmgvm -name '*.c'))
COMMAND_SOURCES := $(sort $(wildcard tools/mgvm/*.c))
LIBRARY_OBJECTS = $(LIBRARY_SOURCES:%.c=$(BUILD)/obj/%.o) $(GENERATED_SOURCES:$(BUILD)/%.c=$(BUILD)/obj/%.o)
COMMAND_OBJECTS = $(COMMAND_SOURCES:%.c=$(BUILD)/obj/%.o)
COMMAND_PARTS = $(filter-out %/mgvm/main.o,$(COMMAND_OBJECTS)) # for programs with another main()

.PHONY: all clean
all: $(BUILD)/mgvm

# A folder with rules of its own keeps them in a rules.mk, which may add to GENERATED_SOURCES, GENERATED_HEADERS and LDLIBS.
include $(sort $(wildcard */rules.mk */*/rules.mk))

# A feedback in a shared library finds all of mgvm.h in the program that loads it.
WHOLE_LIBRARY = -Wl,--whole-archive $(BUILD)/libmgvm.a -Wl,--no-whole-archive
$(BUILD)/mgvm: $(COMMAND_OBJECTS) $(BUILD)/libmgvm.a
	$(CC) $(ALL_CFLAGS) $(LDFLAGS) -rdynamic -o $@ $(COMMAND_OBJECTS) $(WHOLE_LIBRARY) $(LDLIBS) $(COMMAND_LIBS)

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
