# Small enough to search: one train follows another out of Douglas, into the berth that the first must leave.
railmesh: 1
name: Following trains out of Douglas
line: ../isle-of-man.yaml
credit: Distances © OpenStreetMap contributors, ODbL 1.0
settings: {overlap: 10}
train_types:
  - {id: steam, length: 65, max_speed: 40, acceleration: 0.3, service_brake: 0.4, emergency_brake: 0.7, brake_delay: 3}
trains:
  - {id: First, type: steam, start: PSO.down, stops: [Santon]}
  - {id: Second, type: steam, start: DOU.1, stops: [Port Soderick]}
