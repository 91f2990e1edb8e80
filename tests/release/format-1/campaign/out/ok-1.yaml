railmesh: 1
name: One loop
seed: 1
must_finish: true
segments:
  - {id: West, length: 1500, speed: 80}
  - {id: Lee.1, length: 300, speed: 50, station: Lee}
  - {id: Lee.2, length: 300, speed: 50, station: Lee}
  - {id: East, length: 1800, speed: 80}
boxes:
  - {id: WestGate, kind: portal, b: West}
  - {id: P1, kind: point, a: West, b: [Lee.1, Lee.2]}
  - {id: P2, kind: point, a: [Lee.1, Lee.2], b: East}
  - {id: MillRoad, kind: crossing, across: {East: 900}}
  - {id: EastGate, kind: portal, a: East}
train_types:
  - {id: railcar, length: 40, max_speed: 80, acceleration: 0.8, service_brake: 0.6, emergency_brake: 1.2, brake_delay: 2}
trains:
  - {id: Down, type: railcar, start: WestGate, stops: [Lee, EastGate]}
  - {id: Up, type: railcar, start: EastGate, depart: 59, stops: [Lee, WestGate]}
faults:
  - {at: 88.315, kind: disk_full, target: Down, for: 0.7}
  - {at: 181.632, kind: pause, target: P1, for: 0.7}
  - {at: 14.057, kind: clock_drift, target: WestGate, for: 8.7}
  - {at: 14.407, kind: reckless_driver, target: Down, for: 234}
  - {at: 20.367, kind: partition, target: Down, for: 0.9}
  - {at: 128.216, kind: partition, target: Down, for: 120}
  - {at: 128.242, kind: reckless_driver, target: Down, for: 120}
