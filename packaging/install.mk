PREFIX ?= /usr/local
BINDIR ?= $(PREFIX)/bin
LIBDIR ?= $(PREFIX)/lib
INCLUDEDIR ?= $(PREFIX)/include
DATADIR ?= $(PREFIX)/share
ZSHDIR ?= $(DATADIR)/zsh/site-functions

VERSION = $(shell sed -n 's/.*bw_version(void) { return "\(.*\)"; }/\1/p' core/base/names.c)
DOCUMENTS = README.md $(shell find docs examples -type f ! -name '*.pyc')
DOCDIR = $(DATADIR)/doc/boxwood

# Both install and uninstall go through this list, each with its own meaning of $(1):
# a function of the mode, the source and the target.
define each_file
$(call $(1),755,$(BUILD)/boxwood,$(BINDIR)/boxwood)
$(call $(1),644,$(BUILD)/libboxwood.a,$(LIBDIR)/libboxwood.a)
$(call $(1),644,$(BUILD)/libboxwood.so,$(LIBDIR)/libboxwood.so.$(VERSION))
$(call $(1),644,$(BUILD)/boxwood.pc,$(LIBDIR)/pkgconfig/boxwood.pc)
$(call $(1),644,include/boxwood.h,$(INCLUDEDIR)/boxwood.h)
$(call $(1),644,$(BUILD)/boxwood.1,$(DATADIR)/man/man1/boxwood.1)
$(call $(1),644,$(BUILD)/completion.bash,$(DATADIR)/bash-completion/completions/boxwood)
$(call $(1),644,$(BUILD)/completion.zsh,$(ZSHDIR)/_boxwood)
$(call $(1),644,$(BUILD)/completion.fish,$(DATADIR)/fish/vendor_completions.d/boxwood.fish)
for file in $(DOCUMENTS); do $(call $(1),644,$$file,$(DOCDIR)/$$file) || exit; done
endef
copy_file = install -D -m $(1) "$(2)" "$(DESTDIR)$(3)"
remove_file = rm -f "$(DESTDIR)$(3)"

# The loader finds libraries in the system's folders through a cache.
REFRESH_LOADER = if [ -z "$(DESTDIR)" ] && [ -w /etc ] && \
    /sbin/ldconfig -NXv 2>/dev/null | grep -q "^$(LIBDIR):"; then /sbin/ldconfig; fi

.PHONY: install install-without-mpi uninstall deb test-install $(BUILD)/boxwood.pc

$(BUILD)/boxwood.1: $(BUILD)/boxwood
	$< --man >$@.new && mv -f $@.new $@

$(BUILD)/completion.%: $(BUILD)/boxwood
	$< --completion $* >$@.new && mv -f $@.new $@

# Made each time, since the prefix may have changed. pkg-config needs spaces escaped.
pc_path = $(subst $() ,\\ ,$(1))
$(BUILD)/boxwood.pc: packaging/boxwood.pc.in
	@mkdir -p $(@D)
	sed -e 's|@PREFIX@|$(call pc_path,$(PREFIX))|; s|@LIBDIR@|$(call pc_path,$(LIBDIR))|' \
	    -e 's|@INCLUDEDIR@|$(call pc_path,$(INCLUDEDIR))|' \
	    -e 's|@VERSION@|$(VERSION)|; s|@LIBRARIES@|$(LIBRARIES)|' $< >$@.new && mv -f $@.new $@

install-without-mpi: shared $(addprefix $(BUILD)/,boxwood libboxwood.a boxwood.pc boxwood.1 \
    completion.bash completion.zsh completion.fish)
	@$(call each_file,copy_file)
	@ln -sf libboxwood.so.$(VERSION) "$(DESTDIR)$(LIBDIR)/$(SONAME)"
	@ln -sf $(SONAME) "$(DESTDIR)$(LIBDIR)/libboxwood.so"
	@$(REFRESH_LOADER)

# It goes by the file, since mpicc may be off the path under sudo.
install: all install-without-mpi
	@[ ! -e $(BUILD)/boxwood-mpi ] || $(call copy_file,755,$(BUILD)/boxwood-mpi,$(BINDIR)/boxwood-mpi)
	@echo "Installed Boxwood $(VERSION) in $(DESTDIR)$(PREFIX)"

uninstall:
	@$(call each_file,remove_file)
	@rm -f "$(DESTDIR)$(BINDIR)/boxwood-mpi"
	@rm -f "$(DESTDIR)$(LIBDIR)/$(SONAME)" "$(DESTDIR)$(LIBDIR)/libboxwood.so"
	@[ ! -d "$(DESTDIR)$(DOCDIR)" ] || find "$(DESTDIR)$(DOCDIR)" -type d -empty -delete
	@$(REFRESH_LOADER)
	@echo "Removed Boxwood from $(DESTDIR)$(PREFIX)"

deb:
	@tools/packages install build deb
	@rm -rf $(BUILD)/deb
	@umask 022 && $(SUBMAKE) -s install-without-mpi DESTDIR=$(BUILD)/deb/debian/boxwood \
	    PREFIX=/usr LIBDIR=/usr/lib/$$(dpkg-architecture -qDEB_HOST_MULTIARCH) \
	    ZSHDIR=/usr/share/zsh/vendor-completions >/dev/null
	@packaging/deb $(BUILD)/deb $(VERSION) $(BUILD)
	@rm -rf $(BUILD)/deb

test-install:
	@tools/packages install build test package
	@BUILD=$(BUILD) tests/install/run
	@BUILD=$(BUILD) tests/install/python
