# Frozen: a file of version 1 must load to version1.json for good. Add to both; change neither.
version: 1
ports:
  - port: 3B:00.0,rxq_pkt_pad_en=1
    ip: [198.18.0.2, "2001:2::2"]
    gateway: [198.18.0.1, "2001:2::1"]
    src-mac: 02-00-00-00-00-0A
    vlan: 10
  - port: 3b:00.1
    ip: 198.19.0.2
    dst-mac: 0200.0000.000b
dut-description: A router, with one filter
streams:
  - &tagged
    weight: 60%
    frame-size: [128:7, 1518:1]
    src-mac: 02-00-00-00-01-00 - 02-00-00-00-01-03
    vlan: [{id: 100, priority: 5, tpid: 0x9100}, 200]
    src-ip: 198.18.1.0/24
    dst-ip: 198.19.1.1-198.19.1.10
    dscp: 46
    ttl: 32
    protocol: tcp
    tcp-flags: [syn, ack]
    src-port: {first: 2000, count: 3}
    dst-port: 443
  - <<: *tagged
    weight: 30%
    frame-size: imix-trex
    vlan:
    mpls: [{label: 1000, traffic-class: 3}, 2000]
  - weight: 10%
    frame-size: 256
    ipv6: true
    flows: 1000
    vxlan: {vni: 7, dst-ip: 198.18.0.1, dst-port: 8472, inner-dst-mac: "02:00:00:00:02:00"}
reverse-streams:
  - frame-size: imix
min-load: 1%
max-load: 15Gbps
line-rate: 10G
max-pps: 12.5M
warmup: 0
require: 1M
cores: [2, 4-6]
split-cores: true
rx-descriptors: 2048
tx-descriptors: 1024
eal-args: [--log-level=7]
drain: 500ms
link-wait: 1m
force: true
mlr:
  preset: tst009
  goals:
    - loss=0.1%,duration=10s
    - {loss: 0, exceed: 20%, duration: 2s, sum: 30s, width: 1%, initial: 500ms}
  timeout: 1h
  latency: true
plr: {target: 1e-6, time: 10m, precision: 0.1%, first-duration: 1s, duration-step: 0, likelihood: poisson, seed: 7}
mdr: {loss: 1%, width: 2%, duration: 5s, initial-duration: 2s, phases: 0}
binary: {loss: 0.1%, width: 1%, duration: 3s, start: [10%, 2M], mode: external-internal}
mrr: {duration: 2s, count: 5}
trial: {load: 50%, duration: 100ms, count: 2}
rfc2544: {frame-sizes: [256, 9000], max-loads: [5M, 100%], quick: true}
calibrate: {duration: 3s, count: 4}
