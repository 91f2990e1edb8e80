# The line of upgrade.py. No simulated operator helps: whatever is done, `ctl` does.
railmesh: 1
name: Upgrade
until: 1000000
settings: {dwell: 10, operator_delay: 1000000}
segments:
  - {id: A.1, length: 200, speed: 60, station: A}
  - {id: A.2, length: 200, speed: 60, station: A}
  - {id: S1, length: 900}
  - {id: L.1, length: 200, speed: 60, direction: ab, station: L}
  - {id: L.2, length: 200, speed: 60, direction: ba, station: L}
  - {id: S2, length: 500}
  - {id: B.1, length: 200, speed: 60, station: B}
  - {id: B.2, length: 200, speed: 60, station: B}
boxes:
  - {id: A.end1, kind: buffer, b: A.1}
  - {id: A.end2, kind: buffer, b: A.2}
  - {id: P1, kind: point, a: [A.1, A.2], b: S1}
  - {id: X1, kind: crossing, across: {S1: 450}}
  - {id: P2, kind: point, a: S1, b: [L.1, L.2]}
  - {id: P3, kind: point, a: [L.1, L.2], b: S2}
  - {id: P4, kind: point, a: S2, b: [B.1, B.2]}
  - {id: B.end1, kind: buffer, a: B.1}
  - {id: B.end2, kind: buffer, a: B.2}
train_types:
  - {id: railcar, length: 25, max_speed: 80, acceleration: 0.8, service_brake: 0.6, emergency_brake: 1.1, brake_delay: 2}
trains:
  - {id: T1, type: railcar, start: A.1, stops: [B, A], repeat: true}
  - {id: T2, type: railcar, start: B.1, stops: [A, B], repeat: true}
