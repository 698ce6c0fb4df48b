#!/usr/bin/env bash
# Builds and runs the C tests under AddressSanitizer and UndefinedBehaviorSanitizer.
set -euo pipefail
cd "$(dirname "$0")/.."

rm -rf build/c
mkdir -p build/c
read -ra cflags <<<"$(pkg-config --cflags libdpdk)"
read -ra libs <<<"$(pkg-config --libs libdpdk)"
compile=("${CC:-gcc}" -O1 -g -Wall -Wextra -Wshadow -Werror -D_GNU_SOURCE "-fsanitize=address,undefined" -fno-sanitize-recover=all)
(cd build/c && printf '%s\n' ../../csrc/{,tests/}*.c | xargs -P "$(nproc)" -n 1 "${compile[@]}" "${cflags[@]}" -c)
"${compile[@]}" build/c/*.o "${libs[@]}" -lrte_net_ring -pthread -o build/ctests
# What DPDK and its drivers keep until the process ends is no leak of ours.
printf 'leak:librte_\nleak:_dl_\n' >build/leaks.supp
LSAN_OPTIONS=suppressions=build/leaks.supp:print_suppressions=0 timeout 300 build/ctests
