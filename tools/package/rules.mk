# The man page and shell completion, which `make install` adds, and `make deb`.
DATADIR ?= $(PREFIX)/share
SHARED := man/man1/mgvm.1 bash-completion/completions/mgvm zsh/site-functions/_mgvm fish/vendor_completions.d/mgvm.fish
SHARED_FILES := $(SHARED:%=$(BUILD)/share/%)
DESCRIBER_OBJECTS := $(patsubst %.c,$(BUILD)/obj/%.o,$(wildcard tools/package/*.c))
INSTALLED += $(SHARED:%=$(DATADIR)/%) $(BINDIR)/mgvm-mpi

.PHONY: share install-share install-mpi deb
share: $(SHARED_FILES)

# It reads the command's table, and so is linked with all that the table names.
.SECONDEXPANSION:
$(BUILD)/describe-commands: $(DESCRIBER_OBJECTS) $$(COMMAND_PARTS) $(BUILD)/libmgvm.a
	$(CC) $(ALL_CFLAGS) $(LDFLAGS) -o $@ $^ $(LDLIBS) $(COMMAND_LIBS)

$(SHARED_FILES): $(BUILD)/describe-commands
	@mkdir -p $(@D)
	$< $(@F) > $@.tmp
	@mv $@.tmp $@

install: install-share
install-share: share
	for file in $(SHARED); do install -D -m 644 $(BUILD)/share/$$file "$(DESTDIR)$(DATADIR)/$$file" || exit; done

install-mpi: $(BUILD)/mgvm-mpi
	install -D -m 755 $< "$(DESTDIR)$(BINDIR)/mgvm-mpi"

deb: $(BUILD)/mgvm library share
	rm -rf $(BUILD)/deb
	$(MAKE) --no-print-directory install PREFIX=/usr DESTDIR=$(abspath $(BUILD))/deb/debian/mgvm
	tools/package/make-deb $(BUILD)/deb $(VERSION) $(BUILD)

-include $(DESCRIBER_OBJECTS:.o=.d)
