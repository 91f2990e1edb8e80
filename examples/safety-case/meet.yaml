# Small enough to search: two trains that want the single line between Port Soderick and Santon at once.
railmesh: 1
name: Opposing trains between Port Soderick and Santon
line: ../isle-of-man.yaml
credit: Distances © OpenStreetMap contributors, ODbL 1.0
settings: {overlap: 10}
train_types:
  - {id: steam, length: 65, max_speed: 40, acceleration: 0.3, service_brake: 0.4, emergency_brake: 0.7, brake_delay: 3}
trains:
  - {id: Down, type: steam, start: PSO.down, stops: [Santon]}
  - {id: Up, type: steam, start: SAN.up, stops: [Port Soderick]}
