# make install [PREFIX=/usr/local] [DESTDIR=]
PREFIX ?= /usr/local
PROFILE ?= release
BUILT = $(or $(CARGO_TARGET_DIR),../../target)/$(PROFILE:dev=debug)
VERSION = $(shell sed -n 's/^version = "\(.*\)"/\1/p' ../../Cargo.toml)
TO = $(DESTDIR)$(PREFIX)

.PHONY: all install
all:
	cargo build --profile $(PROFILE) --package permpoly-c

install: all
	install -d "$(TO)/include" "$(TO)/lib/pkgconfig" "$(TO)/share/permpoly"
	install -m 644 include/permpoly.h "$(TO)/include"
	install -m 644 permpoly.gp "$(TO)/share/permpoly"
	install -m 644 "$(BUILT)/libpermpoly_c.a" "$(TO)/lib/libpermpoly.a"
	install -m 755 "$(BUILT)/libpermpoly_c.so" "$(TO)/lib/libpermpoly.so.0"
	ln -sf libpermpoly.so.0 "$(TO)/lib/libpermpoly.so"
	sed 's|@PREFIX@|$(PREFIX)|; s|@VERSION@|$(VERSION)|' permpoly.pc.in > "$(TO)/lib/pkgconfig/permpoly.pc"
