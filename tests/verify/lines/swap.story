# deadlock: 2 trains can never go on: T1, on A1, waits for B1, which T2 holds; T2, on B1, waits for A1, which T1 holds
railmesh_story: 1
old_messages: 2
steps:
  # 1. T1 begins to ask for the way ahead. It now wants B1 at Q.
  - {event: advance, train: T1}
  # 2. T2 begins to ask for the way ahead. It now wants A1 at P.
  - {event: advance, train: T2}
  # 3. P hears T2: wants A1.
  - {event: request, train: T2, box: P}
  # 4. T2 hears from P that it has nothing; must wait for T1.
  - {event: reply, train: T2, box: P}
  # 5. Q hears T1: wants B1.
  - {event: request, train: T1, box: Q}
  # 6. T1 hears from Q that it has nothing; must wait for T2.
  - {event: reply, train: T1, box: Q}
