# Hands trains over to a signalled station on the box's B side, by the contacts of a block instrument. A train is
# offered, goes on "line clear", and is reported as entering; the signaller there says when it has arrived.
railmesh_logic: 1
name: Line block
include: [types/box.yaml]

equipment_types:
  - id: instrument
    readings: {shows: [normal, line_clear, train_on_line]}
    controls: [offer, entering]
    contradictory: [offer, entering]
    moves:
      - {may: offer and shows is normal, assign: {shows: line_clear}}
      - {when: entering and shows is line_clear, assign: {shows: train_on_line}}
      - {may: shows is train_on_line and not entering, assign: {shows: normal}}

  # No contact shows this. It follows where the trains really are, for the requirements to read.
  - id: section
    uses: {box: box, instrument: instrument}
    hidden: {train: [none, entering, inside]}
    moves:
      - {when: train is none and box.passing and box.heading is ab, assign: {train: entering}}
      - {when: train is entering and not box.passing, assign: {train: inside}}
      - {when: train is inside and instrument.shows is normal, assign: {train: none}}

process_types:
  - id: hand_over
    uses: {box: box, instrument: instrument}
    states: [resting, offering, accepted, reporting, on_line]
    resume:
      resting:
        verify:
          - box.wanted and instrument.shows is normal
          # The station's own signals protect a train that comes from there.
          - {that: box.heading is ab, else: {send: box.set, then: wait}}
        assign: {state: offering}
        then: continue
      offering:
        verify: {that: instrument.shows is line_clear, else: {send: instrument.offer, then: wait}}
        assign: {state: accepted}
        then: continue
      accepted:                              # one "line clear" serves one lock, whether or not the train went
        verify: {that: box.wanted and box.heading is ab, else: {assign: {state: reporting}, then: continue}}
        send: box.set if instrument.shows is line_clear
        then: wait
      reporting:
        verify: {that: instrument.shows is train_on_line, else: {send: instrument.entering, then: wait}}
        assign: {state: on_line}
        then: wait
      on_line:
        verify: instrument.shows is normal
        assign: {state: resting}
        then: continue

equipment:
  - {id: Box, type: box}
  - {id: Instrument, type: instrument}
  - {id: Section, type: section, behaviour: punctual, uses: {box: Box, instrument: Instrument}}

processes:
  - {id: HandOver, type: hand_over, uses: {box: Box, instrument: Instrument}}

requirements:
  - id: line-clear
    about: A train leaves only while the station has accepted it.
    always: Box.passing and Box.heading is ab implies Instrument.shows is line_clear
  - id: one-train
    about: No train passes, either way, while the last one is still in the section.
    never: Box.passing and Section.train is inside
  - {id: trains-leave, possible: Box.passing and Box.heading is ab}
  - {id: trains-come, possible: Box.passing and Box.heading is ba}
