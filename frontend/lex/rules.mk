GENERATED_SOURCES += $(BUILD)/gen/frontend/lex/scanner.c

$(BUILD)/gen/frontend/lex/scanner.c: frontend/lex/scanner.re
	@mkdir -p $(@D)
	re2c -W -Wno-nondeterministic-tags --no-generation-date -o $@ $<
