# `make mpi` builds the command for clusters. Nothing else needs MPI.
MPI_CFLAGS ?= $(patsubst -I%,-isystem%,$(shell mpicc --showme:compile))
MPI_LIBS ?= $(shell mpicc --showme:link)
MPI_OBJECTS := $(patsubst %.c,$(BUILD)/obj/%.o,$(wildcard tools/mpi/*.c))

.PHONY: mpi
mpi: $(BUILD)/mgvm-mpi

$(MPI_OBJECTS) $(MPI_OBJECTS:$(BUILD)/obj/%.o=$(BUILD)/tidy/%.ok): private ALL_CFLAGS += $(MPI_CFLAGS)

# The objects of the command are not all known until every rules.mk has been read.
.SECONDEXPANSION:
$(BUILD)/mgvm-mpi: $(MPI_OBJECTS) $$(filter-out %/mgvm/main.o,$$(COMMAND_OBJECTS)) $(BUILD)/libmgvm.a
	$(CC) $(ALL_CFLAGS) $(LDFLAGS) -o $@ $^ $(LDLIBS) $(MPI_LIBS)

-include $(MPI_OBJECTS:.o=.d)
