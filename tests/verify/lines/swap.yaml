railmesh: 1
name: Two trains each want the other's platform, which is a deadlock
line: meet.yaml
train_types:
  - {id: dmu, length: 42, max_speed: 80, acceleration: 0.8, service_brake: 0.5, emergency_brake: 1.1}
trains:
  - {id: T1, type: dmu, start: A1, stops: [B1]}
  - {id: T2, type: dmu, start: B1, stops: [A1]}
