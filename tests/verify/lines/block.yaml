railmesh: 1
name: One train moves up behind another
segments:
  - {id: S1, length: 1000, direction: ab}
  - {id: S2, length: 1000, direction: ab}
  - {id: S3, length: 1000, direction: ab}
boxes:
  - {id: J, kind: boundary, a: S1, b: S2}
  - {id: K, kind: boundary, a: S2, b: S3}
  - {id: a, kind: buffer, b: S1}
  - {id: b, kind: buffer, a: S3}
train_types:
  - {id: dmu, length: 42, max_speed: 80, acceleration: 0.8, service_brake: 0.5, emergency_brake: 1.1}
trains:
  - {id: T1, type: dmu, start: S2, stops: [S3]}
  - {id: T2, type: dmu, start: S1, stops: [S2]}
