GENERATED_SOURCES += $(BUILD)/gen/frontend/parse/grammar.c
GENERATED_HEADERS += $(BUILD)/gen/frontend/parse/grammar.h

# lemon fails on a conflict, having written its output all the same. It leaves an unchanged header untouched.
$(BUILD)/gen/frontend/parse/grammar.c: frontend/parse/grammar.y
	@mkdir -p $(@D)
	lemon -d$(@D) $< || { rm -f $@; exit 1; }

$(BUILD)/gen/frontend/parse/grammar.h: $(BUILD)/gen/frontend/parse/grammar.c ;
