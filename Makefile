# make          build build/boxwood, libboxwood.a and libboxwood.so, and boxwood-mpi if
#               Open MPI is present; installs nothing
# make demo     install missing packages, build, and solve an example
# make test     install missing packages, and run the tests
# make install, uninstall, deb: see docs/install.md
# make test-install, test-aarch64, bench, bench-peers, lint, sanitize, format, clean

BUILD ?= build
CFLAGS ?= -O2 -g
JOBS ?= $(shell nproc)
SUBMAKE = $(MAKE) --no-print-directory -j$(JOBS)

# Enclosures rest on these flags: never fuse or reorder floating-point operations.
RIGOUR := -frounding-math -ffp-contract=off -fno-math-errno
WARNINGS := -Wall -Wextra -Wshadow -Wstrict-prototypes -Wmissing-prototypes -Wundef -Wvla
LANGUAGE := -std=gnu11 -D_GNU_SOURCE -I. -Iinclude -fopenmp
ALL_CFLAGS = $(LANGUAGE) $(WARNINGS) $(CPPFLAGS) $(CFLAGS) $(RIGOUR) $(SHAREABLE) -MMD -MP
LIBRARIES := -lmpfi -lmpfr -lgmp -lhwloc -lsleef -lxxhash -lklu -lcolamd -lamd -lldl -lm
LINK = $(CC) -fopenmp $(CFLAGS) $(LDFLAGS) -o $@ $^

ISAS := portable
ifneq ($(filter x86_64%,$(shell $(CC) -dumpmachine 2>/dev/null)),)
ISAS += avx2 avx512
endif
ISA_FLAGS_avx2 := -DBW_AVX2 -mavx2 -mfma -mbmi -mbmi2
ISA_FLAGS_avx512 := -DBW_AVX512 -mavx512f -mavx512dq -mfma -mbmi -mbmi2

# These are compiled once for each instruction set (core/kernel/isa.h).
VECTOR_SOURCES := core/kernel/kernel.c core/linalg/dense.c core/linalg/pivot.c strategies/sample/scan.c
LIBRARY_SOURCES := $(filter-out $(VECTOR_SOURCES),$(sort $(shell find core strategies parallel io api -name '*.c')))
objects = $(patsubst %.c,$(BUILD)/%.o,$(1))
vector_objects = $(VECTOR_SOURCES:%.c=$(BUILD)/%-$(1).o)
VECTOR_OBJECTS := $(foreach isa,$(ISAS),$(call vector_objects,$(isa)))
LIBRARY_OBJECTS := $(call objects,$(LIBRARY_SOURCES)) $(VECTOR_OBJECTS)
CLI_OBJECTS := $(call objects,$(wildcard cli/*.c))
SONAME := libboxwood.so.0

# Both libraries are made of the same objects. Only what boxwood.h declares is visible, so that
# calls inside the library stay direct.
$(LIBRARY_OBJECTS): SHAREABLE := -fPIC -fvisibility=hidden -fno-semantic-interposition

.PHONY: all shared demo clean needs-build
all: $(BUILD)/boxwood shared
shared: $(BUILD)/libboxwood.so

needs-build:
	@CC='$(firstword $(CC))' CPPFLAGS='$(CPPFLAGS)' tools/packages check build

$(BUILD)/%.o: %.c Makefile | needs-build
	@mkdir -p $(@D)
	$(CC) $(ALL_CFLAGS) -c -o $@ $<

define vector_rule
$(call vector_objects,$(1)): $(BUILD)/%-$(1).o: %.c Makefile | needs-build
	@mkdir -p $$(@D)
	$$(CC) $$(ALL_CFLAGS) $$(ISA_FLAGS_$(1)) -c -o $$@ $$<
endef
$(foreach isa,$(ISAS),$(eval $(call vector_rule,$(isa))))

# The assembler includes these, so the compiler does not list them.
$(BUILD)/io/plot/html.o: $(wildcard io/plot/page/*)

$(BUILD)/libboxwood.a: $(LIBRARY_OBJECTS)
	rm -f $@
	$(AR) rcs $@ $^

# OpenMP's idle threads outlive a run, so dlclose must not unmap the code that they wait in.
$(BUILD)/libboxwood.so: $(LIBRARY_OBJECTS)
	$(LINK) -shared -Wl,-soname,$(SONAME),--version-script,packaging/exports.map,-z,nodelete $(LIBRARIES)
	ln -sf $(@F) $(@D)/$(SONAME)

$(BUILD)/boxwood: $(CLI_OBJECTS) $(BUILD)/libboxwood.a
	$(LINK) $(LIBRARIES)

demo:
	@tools/packages install build optional
	@$(SUBMAKE) -s all
	$(BUILD)/boxwood solve examples/flower.mbx

clean:
	rm -rf $(BUILD)

-include mpi/mpi.mk tests/tests.mk bench/bench.mk tools/lint.mk packaging/install.mk
-include $(wildcard tests/*/*.mk bench/*/*.mk)
-include $(shell find $(BUILD) -type f -name '*.d' 2>/dev/null)
