# An access list under exactly 10,000 flows each way: 10 clients with 1,000 ports each, and every
# client and port paired with one server and one of its ports.
#   sudo tgsearch mlr --config examples/acl.yaml --port 3b:00.0 --port 3b:00.1
# The device routes 198.18.10.0/24 to 198.18.1.2, and 198.19.10.0/24 to 198.19.1.2.
version: 1
dut-description: Router whose last rules permit UDP between 198.18.10.0/24 and 198.19.10.0/24

gateway: [198.18.1.1, 198.19.1.1]

streams:
  - vary: together
    src-ip: 198.18.10.1-198.18.10.10
    dst-ip: 198.19.10.1-198.19.10.10
    # The ports move on once all ten pairs of hosts have used them.
    src-port: {first: 10001, count: 1000, repeat: 10}
    dst-port: {first: 20001, count: 1000, repeat: 10}
