# The programs that command tests need beside mgvm.
test: $(BUILD)/test/mgvm-starved $(BUILD)/test/restore share $(if $(shell command -v mpicc),mpi)

.SECONDEXPANSION:
$(BUILD)/test/mgvm-starved: $(BUILD)/obj/test/support/starve.o $$(COMMAND_OBJECTS) $(BUILD)/libmgvm.a
	@mkdir -p $(@D)
	$(CC) $(ALL_CFLAGS) $(LDFLAGS) -Wl,--wrap=malloc,--wrap=calloc,--wrap=realloc,--wrap=mmap,--wrap=pthread_create \
		-o $@ $^ $(LDLIBS) $(COMMAND_LIBS)

$(BUILD)/test/restore: $(BUILD)/obj/test/support/restore.o $(BUILD)/libmgvm.a
	@mkdir -p $(@D)
	$(CC) $(ALL_CFLAGS) $(LDFLAGS) -o $@ $^ $(LDLIBS)

$(BUILD)/test/library_memory: LDFLAGS += -Wl,--wrap=malloc,--wrap=calloc,--wrap=realloc,--wrap=free
