# ../two-processes.yaml with one mistake in the type shunt, marked WRONG.
# The route trusts that the crossing will close, and does not wait to see it closed.
railmesh_logic: 1
name: A signal that clears too soon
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
      resting: terminate                     # a route that is cancelled while it waits is still woken once
      setting:
        verify:
          - all crossings.shut               # WRONG: it was "all crossings.state is closed"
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
  - {id: Barriers, type: barriers, behaviour: random}

processes:
  - {id: LC, type: crossing, uses: {barriers: Barriers}}
  - {id: Route, type: shunt, uses: {signal: Signal, crossings: [LC], normal: [], reverse: [], sections: [], tracks: []}}

requirements:
  - id: free-way
    about: The signal clears only while the crossing is closed.
    always: Signal.clear implies Barriers.position is down
  - id: stays-closed
    about: Restoring a crossing that was closed by hand does not open it in front of a train.
    once: Signal.clear and LC.mode is manual
    then: not Barriers.raise
    until: Route.state is resting
  - {id: trains-move, possible: Signal.clear}
  - {id: road-opens, possible: LC.state is open}
