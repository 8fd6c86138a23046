# `make` builds bin/libcuda.so.1 for this machine. `make check` rebuilds it with warnings as errors, and lints it.
sources := $(wildcard */*.c)
headers := $(wildcard */*.h)
language := -std=gnu11 -I. -Wall -Wextra -fopenmp-simd

# A product and a sum must round one after the other, unless the PTX says fma.
arithmetic := -ffp-contract=off -fno-math-errno -fno-trapping-math
library := -O3 -march=native -flto=auto -shared -fPIC -fvisibility=hidden -pthread -Wl,-soname,libcuda.so.1

# Test projects may build at the same time, so the library appears in one step.
bin/libcuda.so.1: $(sources) $(headers) Makefile
	mkdir -p bin
	$(CC) $(language) $(arithmetic) $(library) $(CFLAGS) $(sources) -lm -o $@.$$$$ && mv $@.$$$$ $@

# clang-tidy 14 takes the files one at a time: given several, it sees faults in their va_lists that are not there.
.PHONY: check
check:
	$(MAKE) --always-make CFLAGS=-Werror
	clang-format --dry-run --Werror $(sources) $(headers)
	for source in $(sources); do clang-tidy --quiet $$source -- $(language) || exit; done
