# The built-in device, which needs no NIC and no root.
dut: {rate: 200k, buffer: 1024}
max-load: 1M
mlr:
  preset: quick
