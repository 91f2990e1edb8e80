# Two lines side by side, with a crossover from the fast to the slow. Each through route locks the far
# point of the crossover, so that nothing can come across into its side.
railmesh: 1
name: Crossover with flank protection
segments:
  - {id: FastIn, length: 400, direction: ab}
  - {id: F1, length: 200, direction: ab}
  - {id: F2, length: 300, direction: ab}
  - {id: F3, length: 300, direction: ab}
  - {id: FastOut, length: 400, direction: ab}
  - {id: Link, length: 80, speed: 40, direction: ab}
  - {id: SlowIn, length: 400, direction: ab}
  - {id: S1, length: 200, direction: ab}
  - {id: S2, length: 100, direction: ab}
  - {id: S3, length: 500, direction: ab}
  - {id: SlowOut, length: 400, direction: ab}
boxes:
  - {id: Fast.west, kind: portal, b: FastIn}
  - {id: J1, kind: boundary, a: FastIn, b: F1}
  - {id: P1, kind: point, a: F1, b: [F2, Link]}
  - {id: J2, kind: boundary, a: F2, b: F3}
  - {id: J3, kind: boundary, a: F3, b: FastOut}
  - {id: Fast.east, kind: portal, a: FastOut}
  - {id: Slow.west, kind: portal, b: SlowIn}
  - {id: J4, kind: boundary, a: SlowIn, b: S1}
  - {id: J5, kind: boundary, a: S1, b: S2}
  - {id: P2, kind: point, a: [Link, S2], b: S3}
  - {id: J6, kind: boundary, a: S3, b: SlowOut}
  - {id: Slow.east, kind: portal, a: SlowOut}
signals:
  - {id: FastHome, from: FastIn, to: F1}
  - {id: SlowHome, from: SlowIn, to: S1}
routes:
  - {id: Fast, signal: FastHome, points: {P1: F2}, clear: [F1, F2, F3], release: {P1: F2}, flank: {P2: S2}}
  - {id: Across, signal: FastHome, points: {P1: Link, P2: Link}, clear: [F1, Link, S3], release: {P1: Link, P2: S3}}
  - {id: Slow, signal: SlowHome, points: {P2: S2}, clear: [S1, S2, S3], release: {P2: S3}, flank: {P1: F2}}
