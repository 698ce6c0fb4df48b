#!/usr/bin/env bash
# Packs bin/tgsearch into dist/tgsearch_VERSION_ARCH.deb, for the release of Debian or Ubuntu
# that it was built on. MAINTAINER fills the field of that name.
# Usage: scripts/dist.sh VERSION
set -euo pipefail
version=${1:?usage: $0 VERSION}
cd "$(dirname "$0")/.."
umask 022

# DPDK loads its drivers at run time, so dpkg-shlibdeps cannot see them.
needed=(bus_pci bus_vdev mempool_ring net_{af_packet,af_xdp,memif,null,pcap,ring,virtio})
nics=(net_{bnxt,e1000,ena,i40e,iavf,ice,igc,ixgbe,mlx4,mlx5,vmxnet3})

# package_of DRIVER prints a name that changes with DPDK's ABI, such as librte-net-null23.
package_of() { dpkg-query -S "*/dpdk/pmds-*/librte_$1.so.$abi" | cut -d: -f1; }

work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT
root=$work/debian/tgsearch
ZSH_COMPLETIONS=vendor-completions scripts/install.sh "$root/usr"
strip "$root/usr/bin/tgsearch"
gzip -9n "$root"/usr/share/man/man1/*

echo 'Source: tgsearch' >"$work/debian/control" # dpkg-shlibdeps insists on one
mkdir "$root/DEBIAN"
depends=$(cd "$work" && dpkg-shlibdeps -O debian/tgsearch/usr/bin/tgsearch)
depends=${depends#shlibs:Depends=}
abi=$(objdump -p bin/tgsearch | sed -n 's/.*NEEDED *librte_eal\.so\.//p')
for driver in "${needed[@]}" "${nics[@]}"; do
	if package=$(package_of "$driver"); then
		[[ $depends == *"$package "* ]] || depends+=", $package"
	elif [[ " ${needed[*]} " == *" $driver "* ]]; then
		echo "no installed package provides DPDK's $driver driver; build against the distribution's DPDK" >&2
		exit 1
	fi
done

cat >"$root/DEBIAN/control" <<EOF
Package: tgsearch
Version: $version
Architecture: $(dpkg --print-architecture)
Maintainer: ${MAINTAINER:-unspecified}
Installed-Size: $(du -sk "$root/usr" | cut -f1)
Depends: $depends
Recommends: pci.ids
Suggests: iproute2, librte-meta-net, nftables
Section: net
Priority: optional
Description: throughput search for routers and switches, on DPDK
 Finds how much load a device forwards at a given loss ratio. It holds a DPDK
 traffic generator and the searches that drive it: MLRsearch, PLRsearch, MDR,
 binary search and the RFC 2544 suite.
EOF
(cd "$root" && find usr -type f -print0 | sort -z | xargs -0 md5sum >DEBIAN/md5sums)

mkdir -p dist
dpkg-deb --root-owner-group --build "$root" dist
