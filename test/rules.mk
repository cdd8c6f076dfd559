# `make test`, `make sanitize` and `make lint`. TESTS="name ..." selects tests. See test/README.md.
UNIT_PROGRAMS := $(patsubst test/unit/%.c,$(BUILD)/test/%,$(wildcard test/unit/*.c))
SANITIZERS := -fsanitize=address,undefined -fno-sanitize-recover=all -fno-omit-frame-pointer

# What stdlib/ holds outside native/ is in the model language, not C.
C_FILES = $(sort $(shell find vm frontend stdlib/native tools examples bench/twins test/unit -name '*.[ch]') $(wildcard test/fuzz/*.[ch] test/support/*.c) $(wildcard stdlib/*.[ch]))
PYTHON_FILES = $(sort $(wildcard bench/*.py test/cli/*.py test/python/*.py) $(shell find tools/python examples -name '*.py') \
	$(shell grep -rlIs '^.!/usr/bin/env python3' test tools bench .ci))
TIDY_STAMPS = $(patsubst %.c,$(BUILD)/tidy/%.ok,$(filter %.c,$(C_FILES)))
$(BUILD)/obj/examples/%.o $(BUILD)/tidy/examples/%.ok: ALL_CFLAGS += -Itools/libmgvm

.PHONY: test sanitize sanitize-threads coverage lint lint-format lint-python format
test: library $(BUILD)/mgvm $(UNIT_PROGRAMS)
	test/run --build $(BUILD) $(TESTS)

sanitize:
	@$(MAKE) --no-print-directory BUILD=$(BUILD)/sanitize OPTIMIZE='-O1 -g $(SANITIZERS)' test

# ThreadSanitizer cannot lay out its memory where addresses are randomized with many bits.
sanitize-threads:
	@$(MAKE) --no-print-directory BUILD=$(BUILD)/threads OPTIMIZE='-O1 -g -fsanitize=thread' $(BUILD)/threads/mgvm
	TSAN_OPTIONS=halt_on_error=1 $(if $(shell setarch -R echo yes 2>/dev/null),setarch -R) \
		test/run --build $(BUILD)/threads test_threads test_profile

coverage:
	@! test -d $(BUILD)/coverage || find $(BUILD)/coverage -name '*.gcda' -delete
	@GCOV_ERROR_FILE=/dev/null $(MAKE) --no-print-directory BUILD=$(BUILD)/coverage OPTIMIZE='-O0 --coverage' test; \
		status=$$?; test/coverage $(BUILD)/coverage && exit $$status

lint: lint-format lint-python $(TIDY_STAMPS)

lint-format:
	@clang-format --dry-run --Werror $(C_FILES)

lint-python:
	flake8 $(PYTHON_FILES)
	mypy --strict --scripts-are-modules --cache-dir $(BUILD)/mypy $(filter-out test/cli/% test/python/%,$(PYTHON_FILES))

format:
	@clang-format -i $(C_FILES)

$(BUILD)/test/%: $(BUILD)/obj/test/unit/%.o $(BUILD)/libmgvm.a
	@mkdir -p $(@D)
	$(CC) $(ALL_CFLAGS) $(LDFLAGS) -o $@ $(filter %.o,$^) $(BUILD)/libmgvm.a $(LDLIBS)

# The object file stands for the source and the headers it includes, so only what changed is linted again.
$(BUILD)/tidy/%.ok: $(BUILD)/obj/%.o .clang-tidy
	@mkdir -p $(@D)
	@echo clang-tidy $*.c
	@clang-tidy --quiet $*.c -- $(filter -std=% -D% -I% -isystem%,$(ALL_CFLAGS)) >$@.log 2>&1 || { cat $@.log; exit 1; }
	@mv $@.log $@

UNIT_OBJECTS := $(UNIT_PROGRAMS:$(BUILD)/test/%=$(BUILD)/obj/test/unit/%.o)
.SECONDARY: $(UNIT_OBJECTS)
-include $(UNIT_OBJECTS:.o=.d)
