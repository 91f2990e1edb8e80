# consistency: T believes that it holds more at J than J has on record
railmesh_story: 1
old_messages: 2
steps:
  # 1. T loses its journal, and restarts blank.
  - {event: wipe-train, train: T}
  # 2. T is commissioned at 950 m on S1, under epoch 1025. It now wants S1 at J.
  - {event: commission-train, train: T}
  # 3. T is told by the operator to resume.
  - {event: resume, train: T}
  # 4. T begins to ask for the way ahead. It now wants S1, S2 at J.
  - {event: advance, train: T}
  # 5. J hears T: wants S1, S2. T now has S1, S2 there.
  - {event: request, train: T, box: J}
  # 6. T hears from J that it has S1, S2. It now wants S1, S2, lock at J.
  - {event: reply, train: T, box: J}
  # 7. J hears T: wants S1, S2, lock. T now has S1, S2, lock there.
  - {event: request, train: T, box: J}
  # 8. T loses its journal, and restarts blank.
  - {event: wipe-train, train: T}
  # 9. J loses its journal, and restarts blank. T now has nothing there.
  - {event: wipe-box, box: J}
  # 10. T is commissioned at 950 m on S1, under epoch 1025. It now wants S1 at J.
  - {event: commission-train, train: T}
  # 11. T is told by the operator to resume.
  - {event: resume, train: T}
  # 12. T begins to ask for the way ahead. It now wants S1, S2 at J.
  - {event: advance, train: T}
  # 13. J is commissioned from what the trains say. T now has S1 there.
  - {event: commission-box, box: J}
  # 14. T hears in an old reply from J (sent before the train was wiped, under epoch 1025) that it has S1, S2, lock; confirmed. It now wants S1, S2, lock at J.
  - {event: reply, train: T, box: J}
