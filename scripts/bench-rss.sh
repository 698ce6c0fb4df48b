#!/usr/bin/env bash
# Builds and runs the benchmark of receiving under RSS, with the flags that cgo gives csrc.
set -euo pipefail
cd "$(dirname "$0")/.."

mkdir -p build
read -ra cflags <<<"$(pkg-config --cflags libdpdk)"
read -ra libs <<<"$(pkg-config --libs libdpdk)"
"${CC:-gcc}" -O3 -g -fPIC -Wall -Wextra -Werror -D_GNU_SOURCE "${cflags[@]}" \
	csrc/*.c csrc/tests/fixtures.c test/benchrss/main.c "${libs[@]}" -lrte_net_ring -pthread -o build/benchrss
timeout 120 build/benchrss
