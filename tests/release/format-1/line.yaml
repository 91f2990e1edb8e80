# The line of the sample journals beside this file. Neither it nor they may ever change.
railmesh: 1
name: One loop
segments:
  - {id: West, length: 300, speed: 60, station: Westby}
  - {id: S1, length: 900}
  - {id: L.1, length: 300, speed: 60, direction: ab, station: Lee}
  - {id: L.2, length: 300, speed: 60, direction: ba, station: Lee}
  - {id: S2, length: 900}
  - {id: East, length: 300, speed: 60, station: Eastby}
boxes:
  - {id: WestEnd, kind: buffer, b: West}
  - {id: J1, kind: boundary, a: West, b: S1}
  - {id: X1, kind: crossing, across: {S1: 450}}
  - {id: P1, kind: point, a: S1, b: [L.1, L.2]}
  - {id: P2, kind: point, a: [L.1, L.2], b: S2}
  - {id: J2, kind: boundary, a: S2, b: East}
  - {id: EastEnd, kind: buffer, a: East}
train_types:
  - {id: dmu, length: 42, max_speed: 120, acceleration: 0.8, service_brake: 0.5, emergency_brake: 1.1, brake_delay: 2}
trains:
  - {id: T1, type: dmu, start: West, depart: 20, stops: [Lee, Eastby]}
  - {id: T2, type: dmu, start: East, depart: 20, stops: [Lee, Westby]}
