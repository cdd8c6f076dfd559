# `make fuzz` runs each target of TARGETS, or all, for MINUTES under libFuzzer and the sanitizers. See test/README.md.
FUZZ_OBJECTS := $(patsubst %.c,$(BUILD)/obj/%.o,$(filter-out %/main.c,$(wildcard test/fuzz/*.c)))
MINUTES ?= 15
FUZZ_CC ?= clang

.PHONY: fuzz fuzzer
fuzzer:
	@$(MAKE) --no-print-directory BUILD=$(BUILD)/fuzz CC='$(FUZZ_CC)' \
		OPTIMIZE='-O1 -gline-tables-only $(SANITIZERS) -fsanitize=fuzzer-no-link' $(BUILD)/fuzz/fuzz-target

fuzz: fuzzer $(BUILD)/mgvm
	test/fuzz/campaign --build $(BUILD) --minutes $(MINUTES) $(TARGETS)

$(BUILD)/fuzz-target: $(BUILD)/obj/test/fuzz/main.o $(FUZZ_OBJECTS) $(BUILD)/libmgvm.a
	$(CC) $(ALL_CFLAGS) $(LDFLAGS) -fsanitize=fuzzer -o $@ $^ $(LDLIBS)

$(BUILD)/test/fuzz: $(FUZZ_OBJECTS)

-include $(FUZZ_OBJECTS:.o=.d)
