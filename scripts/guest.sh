#!/usr/bin/env bash
# Runs a script as root in an emulated guest that has an IOMMU and three pairs of NICs, each
# pair wired back to back: e1000 at 00:04.0 and 00:04.1, in one IOMMU group, virtio at
# 00:05.0 and 00:06.0, and vmxnet3 at 00:07.0 and 00:08.0. The guest has no other network. It sees
# this machine's files, but its writes stay in its memory.
# Usage: scripts/guest.sh SCRIPT [ARG]...
# GUEST_CPUS is its number of CPUs (default 1), and GUEST_SECONDS bounds the run (default 1800).
set -euo pipefail
: "${1:?usage: $0 SCRIPT [ARG]...}"
PATH=$PATH:/usr/sbin:/sbin
kernel=$(realpath "$(dirname "$0")/..")/build/guest-kernel
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT

# The kernel is unpacked, not installed, so that the host's boot loader is left alone.
fetch_kernel() {
	local package
	package=$(apt-cache depends linux-image-amd64 | awk '/Depends: linux-image-/ { print $2; exit }')
	if [[ ! $package ]]; then
		echo "apt does not know linux-image-amd64; this needs Debian, after apt-get update" >&2
		exit 1
	fi
	(cd "$work" && apt-get -qq -o APT::Sandbox::User="$(id -un)" download "$package")
	dpkg-deb -x "$work"/*.deb "$work/kernel"
	[[ -d $work/kernel/lib ]] || ln -s usr/lib "$work/kernel/lib"
	depmod -b "$work/kernel" "$(ls "$work/kernel/lib/modules")"
	mkdir -p "${kernel%/*}"
	mv "$work/kernel" "$kernel"
}

# The initramfs holds just enough to mount the host's root.
make_initramfs() {
	local root=$work/initramfs module n=10
	mkdir -p "$root"/{modules,host,memory,root}
	cp /bin/busybox "$root"
	while read -r module; do
		n=$((n + 1))
		case $module in
		*.xz) xz -dc "$module" ;;
		*) cat "$module" ;;
		esac >"$root/modules/$n.ko"
	done < <(modprobe -d "$kernel" -S "$(ls "$kernel/lib/modules")" --show-depends -a virtio_pci 9pnet_virtio 9p overlay |
		awk '$1 == "insmod" && !seen[$2]++ { print $2 }')

	cat >"$root/init" <<'EOF'
#!/busybox sh
set -e
for module in /modules/*; do /busybox insmod "$module"; done
/busybox mount -t 9p -o ro,trans=virtio,version=9p2000.L,cache=loose,msize=512000 host /host
/busybox mount -t tmpfs tmpfs /memory
/busybox mkdir /memory/upper /memory/work
/busybox mount -t overlay -o lowerdir=/host,upperdir=/memory/upper,workdir=/memory/work overlay /root
/busybox cp /job /root/.job
exec /busybox switch_root /root /bin/bash /.job
EOF
	chmod +x "$root/init"
	cat >"$root/job" <<EOF
export PATH=/usr/sbin:/usr/bin:/sbin:/bin USER=root HOME=/root
mount -t proc proc /proc
mount -t sysfs sysfs /sys
mount -t devtmpfs devtmpfs /dev
mount -t tmpfs tmpfs /run
ln -s /proc/self/fd /dev/fd
mkdir -p /lib/modules
mount --bind ${kernel@Q}/lib/modules /lib/modules
cd ${PWD@Q} && ${*@Q} </dev/null 2>&1 | cat
echo "guest: exit status \${PIPESTATUS[0]}"
busybox poweroff -f
EOF
	(cd "$root" && find . | cpio --quiet -o -H newc) >"$work/initramfs.cpio"
}

[[ -d $kernel ]] || fetch_kernel
make_initramfs "$@"

nics=()
nic() { nics+=(-netdev "hubport,id=n$2,hubid=$1" -device "$3,netdev=n$2,addr=$2,romfile="); }
nic 0 4.0 e1000,multifunction=on
nic 0 4.1 e1000
nic 1 5.0 virtio-net-pci,disable-legacy=on,iommu_platform=on
nic 1 6.0 virtio-net-pci,disable-legacy=on,iommu_platform=on
nic 2 7.0 vmxnet3
nic 2 8.0 vmxnet3

# With -icount the guest's clock counts its instructions, so a busy host cannot stall a trial.
# Linux does not bring a second CPU up that way, so several run in real time.
cpus=(-accel tcg -icount shift=3)
((${GUEST_CPUS:-1} == 1)) || cpus=(-accel "tcg,thread=multi" -smp "$GUEST_CPUS")

# QEMU's warning that a hub has no way out to the host describes what we want.
timeout --foreground "${GUEST_SECONDS:-1800}" qemu-system-x86_64 \
	-M q35,kernel-irqchip=split "${cpus[@]}" -cpu max -m 3G \
	-nodefaults -display none -serial stdio -no-reboot \
	-device intel-iommu,intremap=on,caching-mode=on "${nics[@]}" \
	-fsdev local,id=host,path=/,readonly=on,security_model=none,multidevs=remap \
	-device virtio-9p-pci,fsdev=host,mount_tag=host,addr=3 \
	-kernel "$kernel"/boot/vmlinuz-* -initrd "$work/initramfs.cpio" \
	-append 'console=ttyS0 loglevel=1 panic=-1 intel_iommu=on mitigations=off tgsearch.guest' </dev/null 2>&1 |
	sed -u -e 's/\r$//' -e '/warning: hub .* is not connected to host network/d' | tee "$work/console"
grep -qx 'guest: exit status 0' "$work/console"
