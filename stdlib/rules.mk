# The binary carries include/ and use/ inside it, as one table of C strings sorted by path.
STDLIB_FOLDERS := $(wildcard stdlib/include stdlib/use)
STDLIB_FILES := $(sort $(shell find $(STDLIB_FOLDERS) -type f))
GENERATED_SOURCES += $(BUILD)/gen/stdlib/files.c

# The folders are prerequisites too, so that removing a file is noticed.
$(BUILD)/gen/stdlib/files.c: stdlib/embed.awk $(STDLIB_FILES) $(shell find $(STDLIB_FOLDERS) -type d)
	@mkdir -p $(@D)
	@LC_ALL=C awk -f stdlib/embed.awk -v name=stdlib -v type=StdlibFile -v header=stdlib/native/embedded.h \
		-v folder=stdlib $(STDLIB_FILES) > $@.tmp
	@mv $@.tmp $@
