# `make library`, `make install` and `make uninstall`. PREFIX and DESTDIR have their usual meanings.
PREFIX ?= /usr/local
BINDIR ?= $(PREFIX)/bin
LIBDIR ?= $(PREFIX)/lib
INCLUDEDIR ?= $(PREFIX)/include
OBJCOPY ?= objcopy

VERSION := $(shell sed -n 's/.*MGVM_VERSION "\(.*\)"/\1/p' vm/base/version.h)
# The number rises when a program that was linked with an earlier release could no longer run.
SONAME := libmgvm.so.0
LDLIBS += -ldl

.PHONY: library install uninstall
library: $(BUILD)/lib/libmgvm.so $(BUILD)/lib/libmgvm.a $(BUILD)/lib/mgvm.h

$(BUILD)/lib/$(SONAME): $(BUILD)/libmgvm.a
	@mkdir -p $(@D)
	$(CC) $(ALL_CFLAGS) $(LDFLAGS) -shared -Wl,-soname,$(SONAME) -o $@ $(WHOLE_LIBRARY) $(LDLIBS)

$(BUILD)/lib/libmgvm.so: $(BUILD)/lib/$(SONAME)
	ln -sf $(SONAME) $@

# It holds one object, whose inner symbols are local and so cannot clash with those of a program.
$(BUILD)/lib/libmgvm.a: $(BUILD)/libmgvm.a
	@mkdir -p $(@D)
	$(LD) -r -o $(@D)/mgvm.o --whole-archive $<
	$(OBJCOPY) --localize-hidden $(@D)/mgvm.o
	@rm -f $@
	$(AR) qcs $@ $(@D)/mgvm.o
	@rm $(@D)/mgvm.o

$(BUILD)/lib/mgvm.h: tools/libmgvm/mgvm.h
	install -D -m 644 $< $@

INSTALLED = $(BINDIR)/mgvm $(INCLUDEDIR)/mgvm.h \
	$(addprefix $(LIBDIR)/,libmgvm.a libmgvm.so $(SONAME) libmgvm.so.$(VERSION) pkgconfig/mgvm.pc)

install: $(BUILD)/mgvm library
	install -D -m 755 $(BUILD)/mgvm "$(DESTDIR)$(BINDIR)/mgvm"
	install -D -m 644 $(BUILD)/lib/mgvm.h "$(DESTDIR)$(INCLUDEDIR)/mgvm.h"
	install -D -m 644 $(BUILD)/lib/libmgvm.a "$(DESTDIR)$(LIBDIR)/libmgvm.a"
	install -D -m 644 $(BUILD)/lib/$(SONAME) "$(DESTDIR)$(LIBDIR)/libmgvm.so.$(VERSION)"
	ln -sf libmgvm.so.$(VERSION) "$(DESTDIR)$(LIBDIR)/$(SONAME)"
	ln -sf $(SONAME) "$(DESTDIR)$(LIBDIR)/libmgvm.so"
	sed -e 's|@PREFIX@|$(PREFIX)|; s|@LIBDIR@|$(LIBDIR)|; s|@INCLUDEDIR@|$(INCLUDEDIR)|' \
		-e 's|@VERSION@|$(VERSION)|; s|@LIBS@|$(LDLIBS)|' tools/libmgvm/mgvm.pc.in | \
		install -D -m 644 /dev/stdin "$(DESTDIR)$(LIBDIR)/pkgconfig/mgvm.pc"

uninstall:
	rm -f $(foreach file,$(INSTALLED),"$(DESTDIR)$(file)")
