# Builds and installs libibl on Linux: `make`, then `make install`, which does not need Cargo.

PREFIX ?= /usr/local
LIBDIR ?= $(PREFIX)/lib
PROFILE ?= release
CARGO_TARGET_DIR ?= ../../target

built := $(CARGO_TARGET_DIR)/$(if $(filter dev,$(PROFILE)),debug,$(PROFILE))
version := $(shell sed -n 's/^version = "\(.*\)"/\1/p' ../../Cargo.toml)
# The number stays as long as programs that were linked before keep working.
soname := libibl.so.1

.PHONY: all install

all:
	cargo rustc --locked --lib --profile $(PROFILE) --target-dir "$(CARGO_TARGET_DIR)" -- -C link-arg=-Wl,-soname,$(soname)

install:
	@test -f "$(built)/libibl_c.so" || { echo 'error: the library is not built yet: run `make` first' >&2; exit 1; }
	install -d "$(DESTDIR)$(PREFIX)/include" "$(DESTDIR)$(LIBDIR)/pkgconfig"
	install -m 644 include/ibl.h "$(DESTDIR)$(PREFIX)/include"
	install -m 644 "$(built)/libibl_c.a" "$(DESTDIR)$(LIBDIR)/libibl.a"
	install -m 755 "$(built)/libibl_c.so" "$(DESTDIR)$(LIBDIR)/$(soname)"
	ln -sf $(soname) "$(DESTDIR)$(LIBDIR)/libibl.so"
	sed -e 's|@PREFIX@|$(PREFIX)|' -e 's|@LIBDIR@|$(LIBDIR)|' -e 's|@VERSION@|$(version)|' ibl.pc.in \
		>"$(DESTDIR)$(LIBDIR)/pkgconfig/ibl.pc"
