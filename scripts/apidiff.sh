#!/usr/bin/env bash
# Fails if a Go program written against the released commit might no longer build.
set -euo pipefail
cd "$(dirname "$0")/.."

released=a1407d5
# Its public packages, and the internal ones that they import.
packages=(csrc dpdk search tg internal/{cores,host,neighbor,netif})
# Released types that are now aliases, and where each has gone.
declare -A moved=(
	[tg.Info]=result.GeneratorInfo
	[tg.PortInfo]=result.PortInfo
	[tg/profile.Frames]=internal/frame.Frames
	[tg/profile.Template]=internal/frame.Template
	[tg/profile.Layout]=internal/frame.Layout
	[tg/profile.Field]=internal/frame.Field
	[tg/profile.Checksum]=internal/frame.Checksum
)
# A constant that is the size of C structs, and is meant to follow them.
sizes='csrc\.QueueBytes'

if ! git cat-file -e "$released^{commit}" 2>/dev/null; then
	echo "apidiff: the released commit $released is not here to compare with." \
		"Run 'git fetch --unshallow' in a shallow clone; in place of a tarball, use a clone." >&2
	[[ ${CI:-} != true ]] || exit 1
	echo "apidiff: skipped" >&2
	exit 0
fi

module=$(go list -m)
apidiff=$(go tool -n apidiff)
# The path is fixed because it is part of the key in Go's build cache.
work=build/apidiff
trap 'rm -rf "$work"; rmdir --ignore-fail-on-non-empty build' EXIT
rm -rf "$work"
mkdir -p "$work/released/$work/moved" "$work/moved"
# Go's types need only the C headers.
git archive "$released" go.mod go.sum "${packages[@]}" | tar -x -C "$work/released" --exclude='*.c'

# apidiff takes a type in another package for another type, and does not look inside. So both
# trees get a struct that embeds each moved type, whose fields and methods it does compare, and
# a change that is nothing but the new name is dropped from its report.
renames=
for old in "${!moved[@]}"; do
	name=${old##*.}
	printf 'package moved\nimport old "%s"\ntype %s struct{ old.%s }\n' "$module/${old%.*}" "$name" "$name" |
		tee "$work/moved/$name.go" >"$work/released/$work/moved/$name.go"
	renames+="s#$module/($old|${moved[$old]})\b#$name#g;"
done

(cd "$work/released" && "$apidiff" -m -w ../released.api "$module")
changes=$("$apidiff" -m -incompatible "$work/released.api" "$module" 2> >(grep -v '^Ignoring internal' >&2) |
	sed -E -e "$renames" -e '/changed from (.*) to \1$/d' -e "/$sizes: value changed/d")
if [[ -n $changes ]]; then
	echo "$changes"
	echo "apidiff: these changes break programs written against $released. Keep the old names;" \
		"a type that moves leaves an alias, and is listed in $0." >&2
	exit 1
fi
