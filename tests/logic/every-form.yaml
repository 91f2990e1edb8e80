# Nonsense that uses every form of the language, so that SPIN's count of its states tests the whole export.
railmesh_logic: 1
equipment_types:
  - id: winch
    readings: {turns: 1..3}
    hidden: {worn: boolean}
    controls: [wind, unwind, brake]
    contradictory: [[wind, unwind], [unwind, brake]]
    moves:
      - {when: wind, assign: {turns: turns + 2}}
      - {when: unwind and not worn, assign: {turns: turns - 1, worn: true if turns is 1}}
      - {may: worn and brake, assign: {worn: false}}
  - id: lamp
    uses: {winches: [winch]}
    readings: {färg: [röd, grön]}
    hidden: {hot: boolean}
    moves: [{when: any winches.turns > 2, assign: {hot: not hot, färg: grön}}]
process_types:
  - id: clerk
    uses: {winch: winch, lamp: lamp, mates: [clerk]}
    states: [idle, busy, done]
    variables: {a: 0..2, b: 0..2, seen: [röd, grön]}
    manual:
      go:
        verify: [state is not busy, {that: a <= b, else: {verify: a >= 2, assign: {a: 0}}}]
        send: [mates.swap, mates.count if lamp.färg is grön]
        assign: {state: busy}
        then: wait
      look: {assign: {seen: lamp.färg}, then: continue}
    automatic:
      swap: {assign: {a: b, b: a}}
      count: {assign: {a: a + 1 if a < 2, state: done if all mates.state is idle}, then: continue}
    resume:
      idle: terminate
      busy:
        verify: {that: winch.turns is 3 implies seen is grön, else: {send: winch.brake, then: wait}}
        send: [winch.wind if winch.turns < 3]
        assign: {state: done}
        then: wait
      done:
        verify: any mates.a is a or not any mates.state is busy
        send: winch.unwind if state is idle
        assign: {state: idle}
  - id: watcher
    uses: {winch: winch}
    states: [only]
    resume: {only: {send: winch.unwind, then: wait}}
equipment:
  - {id: W, type: winch, behaviour: punctual}
  - {id: L, type: lamp, behaviour: random, uses: {winches: [W]}}
  - {id: Spare, type: winch, behaviour: punctual}
processes:
  - {id: A-1, type: clerk, uses: {winch: W, lamp: L, mates: [A_1]}}
  - {id: A_1, type: clerk, uses: {winch: W, lamp: L, mates: []}}
  - {id: 3rd, type: watcher, uses: {winch: Spare}}
requirements:
  - {id: one, once: A-1.go, then: W.turns >= 1, until: A_1.look}
  - {id: two, never: A-1.go and A_1.go}
