# A NAT with 50,000 sessions, which the ramp-up opens before the first trial.
#   sudo tgsearch mlr --config examples/nat.yaml --port 3b:00.0 --port 3b:00.1
# The first port is the inside. The device translates 198.18.1.2 to its outside address, 198.19.1.1,
# and has to keep source ports as they are, so that the replies below find their sessions.
version: 1
dut-description: Source NAT that keeps ports, and drops what belongs to no session

gateway: [198.18.1.1, 198.19.1.1]

streams:
  - src-port: 10000-59999
    dst-port: 7000
reverse-streams:
  - dst-ip: 198.19.1.1
    src-port: 7000
    dst-port: 10000-59999

# Downloads outweigh uploads.
port-weights: [1, 4]
# Opening a session costs far more than forwarding, so this stays well below the throughput.
ramp-up: 100k
