# A shunting route. It books all that it needs, and clears its signal in each cycle that proves all of it.
# List a route after its crossings and switches, so that it reads what they have found in the same cycle.
railmesh_logic: 1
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
