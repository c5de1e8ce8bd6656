#!/bin/bash
# Builds a library from source for this CPU, and installs it.   usage: library.sh (ntl | flint) PREFIX
# NTL comes from Debian's sources, and FLINT from the crate that carries it.
set -euo pipefail
mkdir -p "$2"
prefix=$(realpath "$2")
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT
cd "$work"

ntl() {
    # A private list of sources leaves the system's alone, and needs no root.
    mkdir -p sources lists/partial
    for list in /etc/apt/sources.list /etc/apt/sources.list.d/*.{list,sources}; do
        [[ ! -f $list ]] || sed -E 's/^deb /deb-src /; s/^Types:.*/Types: deb-src/' "$list" > "sources/${list##*/}"
    done
    local private=(-o Dir::Etc::SourceList=/dev/null -o "Dir::Etc::SourceParts=$work/sources")
    private+=(-o "Dir::State::Lists=$work/lists" -o "Dir::Cache=$work")
    apt-get "${private[@]}" update
    apt-get "${private[@]}" source --download-only ntl
    tar --extract --file ntl_*.orig.tar.*
    cd ntl-*/src
    ./configure NATIVE=on CXXFLAGS=-O3 NTL_THREADS=off "PREFIX=$prefix"
    make --jobs "$(nproc)"
    make install
}

flint() {
    cargo init --name sources --vcs none
    cargo add flint-sys@=0.9.0
    cargo vendor
    cd vendor/flint-sys/flint-*/
    chmod -R +x configure config
    ./configure --disable-shared --enable-static --disable-debug "--prefix=$prefix"
    make --jobs "$(nproc)"
    make install
}

"$1" > "$prefix/$1.log" 2>&1 || { tail "$prefix/$1.log"; exit 1; }
