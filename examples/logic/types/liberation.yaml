# Frees one section of a route behind the train, together with the crossings and switches in it.
railmesh_logic: 1
process_types:
  - id: liberation
    uses: {track: track_circuit, before: [liberation], crossings: [crossing], switches: [switch]}
    states: [free, booked, awaiting, occupied]
    automatic:
      book: {assign: {state: booked}}
      cancel: {assign: {state: free}}
      watch: {assign: {state: awaiting}, then: continue}
    resume:
      awaiting:
        verify: track.occupied
        assign: {state: occupied}
        then: wait
      occupied:
        verify: [not track.occupied, all before.state is free]
        send: [crossings.open, switches.release]
        assign: {state: free}
