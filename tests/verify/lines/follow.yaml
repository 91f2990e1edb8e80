railmesh: 1
name: A train must be through before another ends in its way
line: meet.yaml
train_types:
  - {id: dmu, length: 42, max_speed: 80, acceleration: 0.8, service_brake: 0.5, emergency_brake: 1.1}
trains:
  - {id: T1, type: dmu, start: A1, stops: [B1, A1]}
  - {id: T2, type: dmu, start: A2, stops: [B1]}
