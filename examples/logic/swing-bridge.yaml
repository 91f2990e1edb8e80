# A bridge that swings open for boats. The keeper asks for it; it opens once no train has the lock, and stays open
# until the keeper closes it.
railmesh_logic: 1
name: Swing bridge
include: [types/box.yaml]

equipment_types:
  - id: deck
    readings: {position: [rail, swinging, river]}
    controls: [to_river, to_rail]
    contradictory: [to_river, to_rail]
    moves:
      - {when: to_river and position is rail, assign: {position: swinging}}
      - {when: to_river and position is swinging, assign: {position: river}}
      - {when: to_rail and position is river, assign: {position: swinging}}
      - {when: to_rail and position is swinging, assign: {position: rail}}

  - id: bolts
    readings: {detected: [out, neither, home]}
    hidden: {position: [out, between, home]}
    controls: [shoot, withdraw]
    contradictory: [shoot, withdraw]
    moves:
      - {when: shoot and position is out, assign: {position: between, detected: neither}}
      - {when: shoot and position is between, assign: {position: home, detected: home}}
      - {when: withdraw and position is home, assign: {position: between, detected: neither}}
      - {when: withdraw and position is between, assign: {position: out, detected: out}}
      # A contact can fail at any time, and come back.
      - {may: detected is not neither, assign: {detected: neither}}
      - {may: position is home, assign: {detected: home}}
      - {may: position is out, assign: {detected: out}}

  - id: river_lights
    controls: [green]

process_types:
  - id: bridge
    uses: {box: box, deck: deck, bolts: bolts, lights: river_lights}
    states: [closing, locked, opening]       # it starts by proving that it is closed
    variables: {boat: boolean}
    manual:
      open: {assign: {boat: true}}
      close: {assign: {boat: false}}
    resume:
      closing:
        verify:
          - {that: deck.position is rail, else: {send: deck.to_rail if bolts.detected is out, then: wait}}
          - {that: bolts.detected is home, else: {send: bolts.shoot, then: wait}}
        assign: {state: locked}
        then: continue
      locked:
        verify:
          - {that: deck.position is rail and bolts.detected is home, else: {assign: {state: closing}, then: wait}}
          - {that: box.wanted or not boat, else: {assign: {state: opening}, then: continue}}
        send: box.set if box.wanted
        then: wait
      opening:
        verify:
          - {that: boat, else: {assign: {state: closing}, then: wait}}
          - {that: bolts.detected is out, else: {send: bolts.withdraw, then: wait}}
          - {that: deck.position is river, else: {send: deck.to_river, then: wait}}
        send: lights.green
        then: wait

equipment:
  - {id: Box, type: box}
  - {id: Deck, type: deck}
  - {id: Bolts, type: bolts}
  - {id: Lights, type: river_lights}

processes:
  - {id: Bridge, type: bridge, uses: {box: Box, deck: Deck, bolts: Bolts, lights: Lights}}

requirements:
  - id: locked-for-trains
    about: No train is on the bridge unless it is closed and bolted.
    always: Box.passing implies Deck.position is rail and Bolts.position is home
  - id: stays-locked
    about: Nothing is driven from the moment that a train may be told to come until it gives up the lock.
    once: Box.set
    then: not Bolts.withdraw and not Deck.to_river
    until: not Box.wanted
  - id: free-to-swing
    about: The deck is never driven against its bolts.
    always: Deck.to_river or Deck.to_rail implies Bolts.position is out
  - {id: open-for-boats, always: Lights.green implies Deck.position is river}
  - {id: trains-cross, possible: Box.passing}
  - {id: boats-pass, possible: Lights.green}
