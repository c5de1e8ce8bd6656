# Builds NTL and FLINT from source for this CPU, which takes a quarter of an hour, once. That needs
# Debian's g++, m4, libgmp-dev and libmpfr-dev. LIBRARIES=system takes libntl-dev and libflint-dev instead.
LIBRARIES ?= native
OUT ?= ../../target/peers
FLAGS = -O3 -march=native -Wall -Wextra -Werror
PREFIX = $(OUT)/native

ifeq ($(LIBRARIES),native)
BUILT = $(PREFIX)/lib/libntl.a $(PREFIX)/lib/libflint.a
LINK = -isystem $(PREFIX)/include $(BUILT) -lmpfr -lgmp -pthread
else
LINK = -lntl -lflint -lgmp
endif

all: $(OUT)/checker-$(LIBRARIES) $(OUT)/search

$(PREFIX)/lib/lib%.a:
	./library.sh $* $(PREFIX)

$(OUT)/checker-$(LIBRARIES): checker.cpp fields.h job.h $(BUILT)
	mkdir -p $(OUT)
	$(CXX) -std=c++17 $(FLAGS) -o $@ $< $(LINK)

# GCC 12 warns about its own AVX-512 header.
$(OUT)/limit: limit.cpp
	mkdir -p $(OUT)
	$(CXX) -std=c++17 -O2 -march=icelake-server -Wall -Wextra -Wno-uninitialized -Wno-maybe-uninitialized -o $@ $<

$(OUT)/search: search.c
	mkdir -p $(OUT)
	$(CC) $(FLAGS) -o $@ $<
