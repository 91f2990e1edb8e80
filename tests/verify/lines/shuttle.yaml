railmesh: 1
name: Two trains shuttle for ever
line: meet.yaml
until: 3600
train_types:
  - {id: dmu, length: 42, max_speed: 80, acceleration: 0.8, service_brake: 0.5, emergency_brake: 1.1}
trains:
  - {id: T1, type: dmu, start: A1, stops: [B1, A1], repeat: true}
  - {id: T2, type: dmu, start: B2, stops: [A2, B2], repeat: true}
