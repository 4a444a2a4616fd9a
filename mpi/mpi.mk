# boxwood-mpi is built where Open MPI is present. Nothing else links MPI.
MPICC ?= $(firstword $(shell command -v mpicc.openmpi mpicc))
MPI_CFLAGS := $(if $(MPICC),$(patsubst -I%,-isystem %,$(shell $(MPICC) --showme:compile 2>/dev/null)))
MPI_LIBRARIES := $(if $(MPICC),$(shell $(MPICC) --showme:link 2>/dev/null))
MPI_HEADER := $(wildcard $(addsuffix /mpi.h,$(filter /%,$(MPI_CFLAGS))))
MPI_OBJECTS := $(call objects,$(wildcard mpi/*.c))

$(MPI_OBJECTS): ALL_CFLAGS += $(MPI_CFLAGS)

$(BUILD)/boxwood-mpi: $(MPI_OBJECTS) $(filter-out %/main.o,$(CLI_OBJECTS)) $(BUILD)/libboxwood.a
	$(LINK) $(LIBRARIES) $(MPI_LIBRARIES)

ifneq ($(MPI_HEADER),)
all: $(BUILD)/boxwood-mpi
endif

.PHONY: bench-ranks
bench-ranks: $(BUILD)/boxwood $(BUILD)/boxwood-mpi
	BOXWOOD=$(BUILD)/boxwood python3 bench/ranks.py
