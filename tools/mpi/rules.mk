# `make mpi` builds the command for clusters. Nothing else needs MPI.
MPI_CFLAGS ?= $(patsubst -I%,-isystem%,$(shell mpicc --showme:compile))
MPI_LIBS ?= $(shell mpicc --showme:link)
MPI_OBJECTS := $(patsubst %.c,$(BUILD)/obj/%.o,$(wildcard tools/mpi/*.c))

.PHONY: mpi
mpi: $(BUILD)/mgvm-mpi

$(MPI_OBJECTS) $(MPI_OBJECTS:$(BUILD)/obj/%.o=$(BUILD)/tidy/%.ok): private ALL_CFLAGS += $(MPI_CFLAGS)

# The objects of the command are not all known until every rules.mk has been read.
.SECONDEXPANSION:
$(BUILD)/mgvm-mpi: $(MPI_OBJECTS) $$(COMMAND_PARTS) $(BUILD)/libmgvm.a
	$(CC) $(ALL_CFLAGS) $(LDFLAGS) -rdynamic -o $@ $(filter %.o,$^) $(WHOLE_LIBRARY) $(LDLIBS) $(COMMAND_LIBS) $(MPI_LIBS)

-include $(MPI_OBJECTS:.o=.d)
