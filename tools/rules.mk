# The parts of the command that are not in tools/mgvm, and the text files that it carries inside it.
COMMAND_SOURCES += $(sort $(wildcard tools/loop/*.c tools/web/*.c tools/doc/*.c tools/trace/*.c))
ASSET_FILES := $(sort $(shell find tools/assets -type f))

# Linked statically, cmark adds nothing to the time that every command takes to start. libmicrohttpd and the ten
# libraries that it needs would add more than the rest together, so `mgvm serve` loads it for itself.
COMMAND_LIBS := -Wl,-Bstatic -lcmark-gfm-extensions -lcmark-gfm -Wl,-Bdynamic -ldl
COMMAND_OBJECTS += $(BUILD)/obj/gen/tools/assets.o

$(BUILD)/gen/tools/assets.c: stdlib/embed.awk $(ASSET_FILES) $(shell find tools/assets -type d)
	@mkdir -p $(@D)
	@LC_ALL=C awk -f stdlib/embed.awk -v name=asset -v type=Asset -v header=tools/mgvm/asset.h \
		-v folder=tools/assets $(ASSET_FILES) > $@.tmp
	@mv $@.tmp $@
