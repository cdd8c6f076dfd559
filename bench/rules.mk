# `make bench` times our own models, and `make bench-scaling` threads and growth. See docs/performance.md.
# BENCH="NAME ... --peers FOLDER" goes to the script.
TWINS := $(patsubst bench/twins/%.c,$(BUILD)/twins/%,$(wildcard bench/twins/*.c))

.PHONY: bench bench-scaling twins
twins: $(TWINS)

bench: $(BUILD)/mgvm twins
	@bench/speed.py --build $(BUILD) $(BENCH)

bench-scaling: $(BUILD)/mgvm
	@bench/scaling.py --build $(BUILD) $(BENCH)

$(BUILD)/twins/%: bench/twins/%.c bench/twins/twin.h
	@mkdir -p $(@D)
	$(CC) $(filter-out -MMD -MP $(SHAREABLE),$(ALL_CFLAGS)) -O3 $(LDFLAGS) -o $@ $< -lm
