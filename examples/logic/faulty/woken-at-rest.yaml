# ../four-processes.yaml with one mistake in the type shunt, marked WRONG.
# As in the paper, a process is woken in its resting state, which has no operation.
railmesh_logic: 1
name: A route that is woken at rest
include: [../types/equipment.yaml, ../types/crossing.yaml, ../types/liberation.yaml, ../types/switch.yaml]

process_types:
  - id: shunt
    uses:
      signal: signal
      crossings: [crossing]
      normal: [switch]
      reverse: [switch]
      sections: [liberation]
      tracks: [track_circuit]
    states: [resting, setting, free_way, in_use]
    manual:
      set:
        verify:
          - state is resting
          - all sections.state is free
          - not any normal.booked and not any reverse.booked
        send: [crossings.close, normal.book_normal, reverse.book_reverse, sections.book]
        assign: {state: setting}
        then: wait
      cancel:
        verify: [state is setting or state is free_way, not any tracks.occupied]
        send: [crossings.open, normal.release, reverse.release, sections.cancel]
        assign: {state: resting}
    resume:
      # WRONG: "resting: terminate" is missing
      setting:
        verify:
          - all crossings.state is closed
          - all normal.state is normal and all reverse.state is reverse
          - not any tracks.occupied
        send: signal.clear
        assign: {state: free_way}
        then: wait
      free_way:
        verify: {that: not any tracks.occupied, else: {send: sections.watch, assign: {state: in_use}, then: wait}}
        assign: {state: setting}
        then: continue
      in_use:
        verify: all sections.state is free
        assign: {state: resting}

equipment:
  - {id: Signal, type: signal}
  - {id: Barriers, type: barriers, behaviour: slow}
  - {id: T1, type: track_circuit, behaviour: random}
  - {id: T2, type: track_circuit, behaviour: random}

processes:
  - {id: LC, type: crossing, uses: {barriers: Barriers}}
  - {id: Near, type: liberation, uses: {track: T1, before: [], crossings: [], switches: []}}
  - {id: Far, type: liberation, uses: {track: T2, before: [Near], crossings: [LC], switches: []}}
  - id: Route
    type: shunt
    uses: {signal: Signal, crossings: [LC], normal: [], reverse: [], sections: [Near, Far], tracks: [T1, T2]}

requirements:
  - id: free-way
    about: The signal clears only while the crossing is closed and the track is clear.
    always: Signal.clear implies Barriers.position is down and not T1.occupied and not T2.occupied
  - id: stays-closed
    about: Restoring a crossing that was closed by hand does not open it in front of a train.
    once: Signal.clear and LC.mode is manual
    then: not Barriers.raise
    until: Far.state is free and not T2.occupied
  - {id: trains-move, possible: Signal.clear}
  - {id: road-opens, possible: LC.state is open}
