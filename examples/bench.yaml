# A short line with one of everything, for trying boards and firmware: two trains meet at a loop, and
# both pass a level crossing.
railmesh: 1
name: Bench
settings: {dwell: 10, clearance: 40}
segments:
  - {id: S1, length: 1200, speed: 80}
  - {id: Loop.1, length: 250, speed: 60, direction: ab, station: Loop}
  - {id: Loop.2, length: 250, speed: 60, direction: ba, station: Loop}
  - {id: S2, length: 500, speed: 80}
boxes:
  - {id: West, kind: portal, b: S1}
  - {id: X1, kind: crossing, across: {S1: 600}}
  - {id: P1, kind: point, a: S1, b: [Loop.1, Loop.2]}
  - {id: P2, kind: point, a: [Loop.1, Loop.2], b: S2}
  - {id: East, kind: portal, a: S2}
train_types:
  - {id: railcar, length: 25, max_speed: 80, acceleration: 0.8, service_brake: 0.6, emergency_brake: 1.1, brake_delay: 2}
trains:
  - {id: T1, type: railcar, start: West, stops: [Loop, East]}
  - {id: T2, type: railcar, start: East, stops: [Loop, West]}
