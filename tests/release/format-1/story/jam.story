# deadlock: a train can never go on: First, on Bay, waits for Other, which Second holds
railmesh_story: 1
old_messages: 2
steps:
  # 1. First begins to ask for the way ahead. It now wants Far at P2.
  - {event: advance, train: First}
  # 2. P2 hears First: wants Far. First now has Far there.
  - {event: request, train: First, box: P2}
  # 3. First hears from P2 that it has Far. It now wants Bay, Line at P1.
  - {event: reply, train: First, box: P2}
  # 4. P1 hears First: wants Bay, Line. First now has Bay, Line there.
  - {event: request, train: First, box: P1}
  # 5. First hears from P1 that it has Bay, Line. It now wants Line, Far at P2.
  - {event: reply, train: First, box: P1}
  # 6. P2 hears First: wants Line, Far. First now has Line, Far there.
  - {event: request, train: First, box: P2}
  # 7. First hears from P2 that it has Line, Far. It now wants Bay, Line, lock to Bay at P1.
  - {event: reply, train: First, box: P2}
  # 8. P1 hears First: wants Bay, Line, lock to Bay. First now has Bay, Line, lock to Bay there.
  - {event: request, train: First, box: P1}
  # 9. P1 reads its sensors.
  - {event: read, box: P1}
  # 10. First hears from P1 that it has Bay, Line, lock to Bay; confirmed. It now wants Line, Far, lock to Far at P2.
  - {event: reply, train: First, box: P1}
  # 11. P2 hears First: wants Line, Far, lock to Far. First now has Line, Far, lock to Far there.
  - {event: request, train: First, box: P2}
  # 12. P2 reads its sensors.
  - {event: read, box: P2}
  # 13. First hears from P2 that it has Line, Far, lock to Far; confirmed.
  - {event: reply, train: First, box: P2}
  # 14. First runs onto P1 and into Line.
  - {event: move, train: First}
  # 15. First clears P1 and leaves Bay.
  - {event: move, train: First}
  # 16. P1 reads its sensors.
  - {event: read, box: P1}
  # 17. First reckons that it is clear of P1. It now wants Line at P1.
  - {event: cleared, train: First}
  # 18. First approaches its next crossing. It now wants lock at X1.
  - {event: approach, train: First}
  # 19. X1 hears First: wants lock. First now has lock there. The road begins to close.
  - {event: request, train: First, box: X1}
  # 20. X1 has its barriers down.
  - {event: settle, box: X1}
  # 21. X1 reads its sensors.
  - {event: read, box: X1}
  # 22. X1 has warned the road for long enough.
  - {event: elapse, box: X1}
  # 23. First hears from X1 that it has lock; confirmed.
  - {event: reply, train: First, box: X1}
  # 24. First runs onto X1.
  - {event: move, train: First}
  # 25. First clears X1.
  - {event: move, train: First}
  # 26. X1 reads its sensors.
  - {event: read, box: X1}
  # 27. First reckons that it is clear of X1. It now wants nothing at X1.
  - {event: cleared, train: First}
  # 28. X1 hears First: wants nothing; has passed. First now has nothing there. The road begins to open.
  - {event: request, train: First, box: X1}
  # 29. First hears from X1 that it has nothing.
  - {event: reply, train: First, box: X1}
  # 30. First runs onto P2 and into Far.
  - {event: move, train: First}
  # 31. First clears P2 and leaves Line.
  - {event: move, train: First}
  # 32. First reckons that it is clear of P2. It now wants nothing at P1; Far at P2.
  - {event: cleared, train: First}
  # 33. P1 hears First: wants nothing; has passed. First now has nothing there.
  - {event: request, train: First, box: P1}
  # 34. First hears from P1 that it has nothing.
  - {event: reply, train: First, box: P1}
  # 35. P2 reads its sensors.
  - {event: read, box: P2}
  # 36. P2 hears First: wants Far; has passed. First now has Far there.
  - {event: request, train: First, box: P2}
  # 37. First hears from P2 that it has Far.
  - {event: reply, train: First, box: P2}
  # 38. First reverses.
  - {event: reverse, train: First}
  # 39. First begins to ask for the way ahead. It now wants Bay at P1.
  - {event: advance, train: First}
  # 40. P1 hears First: wants Bay. First now has Bay there.
  - {event: request, train: First, box: P1}
  # 41. First hears from P1 that it has Bay. It now wants Bay, Line at P1.
  - {event: reply, train: First, box: P1}
  # 42. P1 hears First: wants Bay, Line. First now has Bay, Line there.
  - {event: request, train: First, box: P1}
  # 43. First hears from P1 that it has Bay, Line. It now wants Line, Far at P2.
  - {event: reply, train: First, box: P1}
  # 44. P2 hears First: wants Line, Far. First now has Line, Far there.
  - {event: request, train: First, box: P2}
  # 45. First hears from P2 that it has Line, Far. It now wants Bay, Line, lock to Bay at P1.
  - {event: reply, train: First, box: P2}
  # 46. P1 hears First: wants Bay, Line, lock to Bay. First now has Bay, Line, lock to Bay there.
  - {event: request, train: First, box: P1}
  # 47. P1 reads its sensors.
  - {event: read, box: P1}
  # 48. First hears from P1 that it has Bay, Line, lock to Bay; confirmed. It now wants Line, Far, lock to Far at P2.
  - {event: reply, train: First, box: P1}
  # 49. P2 hears First: wants Line, Far, lock to Far. First now has Line, Far, lock to Far there.
  - {event: request, train: First, box: P2}
  # 50. P2 reads its sensors.
  - {event: read, box: P2}
  # 51. First hears from P2 that it has Line, Far, lock to Far; confirmed.
  - {event: reply, train: First, box: P2}
  # 52. First runs onto P2 and into Line.
  - {event: move, train: First}
  # 53. First clears P2 and leaves Far.
  - {event: move, train: First}
  # 54. First reckons that it is clear of P2. It now wants Line at P2.
  - {event: cleared, train: First}
  # 55. First approaches its next crossing. It now wants lock at X1.
  - {event: approach, train: First}
  # 56. X1 hears First: wants lock. First now has lock there. The road begins to close.
  - {event: request, train: First, box: X1}
  # 57. X1 has its barriers down.
  - {event: settle, box: X1}
  # 58. X1 reads its sensors.
  - {event: read, box: X1}
  # 59. X1 has warned the road for long enough.
  - {event: elapse, box: X1}
  # 60. First hears from X1 that it has lock; confirmed.
  - {event: reply, train: First, box: X1}
  # 61. First runs onto X1.
  - {event: move, train: First}
  # 62. First clears X1.
  - {event: move, train: First}
  # 63. First reckons that it is clear of X1. It now wants nothing at X1.
  - {event: cleared, train: First}
  # 64. First runs onto P1 and into Bay.
  - {event: move, train: First}
  # 65. First clears P1 and leaves Line.
  - {event: move, train: First}
  # 66. First reckons that it is clear of P1. It now wants Bay at P1; nothing at P2.
  - {event: cleared, train: First}
  # 67. P2 reads its sensors.
  - {event: read, box: P2}
  # 68. P2 hears First: wants nothing; has passed. First now has nothing there.
  - {event: request, train: First, box: P2}
  # 69. First hears from P2 that it has nothing.
  - {event: reply, train: First, box: P2}
  # 70. First reverses.
  - {event: reverse, train: First}
  # 71. First begins to ask for the way ahead. It now wants Other at P2.
  - {event: advance, train: First}
  # 72. P2 hears First: wants Other.
  - {event: request, train: First, box: P2}
  # 73. First hears from P2 that it has nothing; must wait for Second.
  - {event: reply, train: First, box: P2}
