#!/usr/bin/env bash
# The tests of "make test-nic": PCI NICs on vfio-pci, with hugepages. They rebind NICs, so
# they run only in the guest of scripts/guest.sh.
set -uo pipefail
if ! grep -qw tgsearch.guest /proc/cmdline; then
	echo "this runs only in the emulated guest; use make test-nic" >&2
	exit 2
fi
cd "$(dirname "$0")/.." || exit
install bin/tgsearch /usr/sbin # where any user can run it

e1000=(--port 00:04.0 --port 00:04.1)
virtio=(--port 00:05.0 --port 00:06.0)
vmxnet3=(--port 00:07.0 --port 00:08.0)
out=/run/out passed=0 failed=0

# check WHAT COMMAND... counts one test.
check() {
	if "${@:2}"; then
		passed=$((passed + 1)) && echo "ok: $1"
	else
		failed=$((failed + 1)) && echo "FAILED: $1"
	fi
}

# says STATUS PATTERN COMMAND... shows a command's output, and checks it and the exit status.
says() {
	printf '\n$ %s\n' "${*:3}"
	"${@:3}" 2>&1 | tee $out
	((PIPESTATUS[0] == $1)) && grep -Eq -- "$2" $out
}

# holds FILTER COMMAND... checks a command's JSON with jq.
holds() {
	printf '\n$ %s\n' "${*:2}"
	local result
	result=$("${@:2}") || return
	jq -c '.goals[]? // .trials[]? | {lower_bound, upper_bound, intended, sent, received, duplicates, generator_drops}
		| with_entries(select(.value != null))' <<<"$result"
	jq -e "$1" <<<"$result" >/dev/null
}

# The guest's other tasks can stall a worker for long enough to leave frames unsent.
# Every frame that is sent must come back, and at least one trial must be whole.
exact() {
	holds '(.trials | all(.intended == 1000 and .received == .sent and .duplicates == 0) and any(.sent == 1000))' \
		"$@" --load 5000 --duration 200ms --count 3 --json --quiet
}

on_driver() { [[ $(readlink "/sys/bus/pci/devices/0000:$1/driver") == */"$2" ]]; }
held_pages() { awk '/^HugePages_Total/ { n = $2 } /^HugePages_Free/ { print n - $2 }' /proc/meminfo; }
as_nobody() { setpriv --reuid nobody --regid nogroup --clear-groups "$@"; }
with_memlock() { (ulimit -l unlimited && "$@"); }

test_set_up() {
	modprobe -a e1000 virtio_net
	ip address add 198.18.0.1/24 dev eth0
	check "ports lists the NICs" says 0 '00:04.0 +eth0 +e1000 .* in use +Intel' tgsearch ports
	check "doctor gives a kernel driver's version" holds '.nics[0].driver_version != "" and .system.kernel != ""' tgsearch doctor --port null --json
	check "doctor misses hugepages" says 1 'FAIL +hugepages' tgsearch doctor "${virtio[@]}"
	check "a NIC on its kernel driver is refused" says 2 'ports bind 0000:00:05.0' tgsearch trial --load 1000 "${virtio[@]}"
	check "bind refuses a NIC in use" says 2 'eth0 has the address' tgsearch ports bind 00:05.0 00:04.0
	check "and then binds no other" on_driver 00:05.0 virtio-pci
	ip address flush dev eth0
	ip netns add other && ip link set eth2 netns other
	check "bind refuses a NIC in another namespace" says 2 'another network namespace' tgsearch ports bind 00:05.0
	ip -n other link set eth2 netns 1

	check "bind takes a free NIC" says 0 '00:04.0 .* vfio-pci' tgsearch ports bind eth0
	check "a shared IOMMU group is named" says 2 'shares IOMMU group' tgsearch trial --load 1000 --port 00:04.0
	check "bind takes the rest" says 0 '00:06.0 .* vfio-pci' tgsearch ports bind 00:04.1 00:05.0 00:06.0 00:07.0 00:08.0
	check "a run misses hugepages" says 2 'nr_hugepages' tgsearch trial --load 1000 "${e1000[@]}"
	tgsearch doctor "${e1000[@]}" --json 2>/dev/null | jq -r '.findings[] | select(.status == "fail").mend' | sed 's/sudo //' | bash >/dev/null
	check "doctor's command mends that" says 0 'ok +hugepages' tgsearch doctor "${e1000[@]}"
	check "and is enough for a run" exact tgsearch trial "${e1000[@]}"
	check "host-setup.sh reserves more" says 0 'nr_hugepages: 512' scripts/host-setup.sh
}

test_traffic() {
	local goal=loss=0.5%,exceed=50%,duration=50ms,sum=150ms,width=20%
	check "exact counts" exact tgsearch trial "$@"
	check "exact counts with IMIX, a tag and many flows" exact tgsearch trial "$@" --frame-size imix --vlan 7 --flows 1000
	check "exact counts with jumbo frames" exact tgsearch trial "$@" --frame-size 9000
	# The NICs are cabled to each other, so the generator sets the limit, unless QEMU pushes back.
	check "MLRsearch finds the limit and its cause, from the default max load" \
		holds '.complete and .goals[0].lower_bound >= 10000 and (.generator_limited or any(.trials[]; .pushed_back > 0))' \
		tgsearch mlr "$@" --goal $goal --json --quiet
}

test_unprivileged() {
	check "doctor misses a user's permissions" says 1 'no permission to open /dev/vfio' as_nobody tgsearch doctor "${virtio[@]}"
	check "host-setup.sh grants them" says 0 'chown nobody' scripts/host-setup.sh --user nobody
	check "a run names the memlock limit" says 2 'memlock' as_nobody tgsearch trial --load 1000 "${virtio[@]}"
	check "a user who is not root runs trials" exact with_memlock as_nobody tgsearch trial "${virtio[@]}"
}

# advances FILE waits for a run to log another trial.
advances() {
	local before
	before=$(grep -c ^trial "$1")
	for _ in {1..120}; do
		(($(grep -c ^trial "$1") > before)) && return
		sleep 0.5
	done
	return 1
}

test_sharing_and_kill() {
	: >/run/first
	tgsearch trial "${e1000[@]}" --load 1000 --duration 200ms --count 1000 &>/run/first &
	local first=$!
	advances /run/first
	check "a running instance holds hugepages" test "$(held_pages)" -gt 0
	# Two that poll on one CPU stall each other. Paused, the first keeps all that it holds.
	(($(nproc) > 1)) || kill -STOP $first
	check "a second runs beside it" exact tgsearch trial "${virtio[@]}"
	check "but not on the same NIC" says 2 "process $first" tgsearch trial --load 1000 "${e1000[@]}"
	check "unbind refuses its NIC" says 2 "process $first" tgsearch ports unbind 00:04.0
	kill -CONT $first
	check "the first goes on" advances /run/first
	kill -KILL $first
	wait $first 2>/dev/null
	check "kill -9 leaves no hugepages held" test "$(held_pages)" -eq 0
	check "and the NICs usable" exact tgsearch trial "${e1000[@]}"
}

test_set_up
test_traffic "${e1000[@]}"
test_traffic "${virtio[@]}"
test_traffic "${vmxnet3[@]}"
test_unprivileged
test_sharing_and_kill
check "unbind gives the NICs back" says 0 'eth[0-9] +e1000' tgsearch ports unbind 00:04.0 00:04.1 00:05.0 00:06.0
check "virtio too" on_driver 00:06.0 virtio-pci

printf '\n%d passed, %d failed\n' $passed $failed
((failed == 0))
