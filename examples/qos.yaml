# The load at which a device's first QoS class begins to lose frames. Voice is 1% of the traffic,
# so by the total, PDR would still pass with half of it lost.
#   sudo tgsearch mlr --config examples/qos.yaml --port 3b:00.0 --port 3b:00.1
version: 1
dut-description: Switch with a policer on voice (EF), and queues for video (AF41) and the rest

ports: [0000:3b:00.0, 0000:3b:00.1]

# Each stream has its own counters and latency in each direction.
streams:
  - {name: voice, weight: 1, dscp: 46, frame-size: 218, flows: 50}
  - {name: video, weight: 29, dscp: 34, frame-size: 1400, flows: 20}
  - {name: best effort, weight: 70, frame-size: imix, flows: 1000}

# A trial passes only if every stream meets the goal.
judge: stream

mlr:
  preset: csit
