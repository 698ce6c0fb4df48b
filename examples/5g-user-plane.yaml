# A 5G user plane function (UPF) with 1,000 sessions. The first port is a base station on N3 and
# sends GTP-U; the second is the data network on N6 and sends plain packets to the handsets.
#   sudo tgsearch mlr --config examples/5g-user-plane.yaml --port 3b:00.0 --port 3b:00.1
# Set the sessions up beforehand: handset 198.18.128.1 has uplink TEID 1, and both count up.
version: 1
dut-description: UPF with the N3 address 198.18.0.1, which tunnels downlink packets to 198.18.1.2

gateway: [198.18.1.1, 198.19.1.1]

streams:
  - name: uplink
    frame-size: 172 # 128 bytes once the tunnel is off
    vary: together
    gtpu:
      teid: 1-1000
      qfi: 9
      dst-ip: 198.18.0.1
      src-port: {first: 50000, count: 1000} # so that the UPF's receive queues share the load
    src-ip: &handsets {first: 198.18.128.1, count: 1000}
    dst-ip: 198.19.1.2

reverse-streams:
  - name: downlink
    frame-size: 1024
    dst-ip: *handsets
