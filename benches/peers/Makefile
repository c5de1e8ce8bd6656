# Needs Debian's g++, libntl-dev and libflint-dev.
OUT ?= ../../target/peers
FLAGS = -O3 -march=native -Wall -Wextra -Werror

all: $(OUT)/checker $(OUT)/search

$(OUT)/checker: checker.cpp fields.h job.h
	mkdir -p $(OUT)
	$(CXX) -std=c++17 $(FLAGS) -o $@ $< -lntl -lflint -lgmp

$(OUT)/search: search.c
	mkdir -p $(OUT)
	$(CC) $(FLAGS) -o $@ $<
