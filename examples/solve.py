"""Solve the demo puzzle, then ask about one clue."""

from pathlib import Path

from acrosser import Solver

solver = Solver("preset=fast")
solution = solver.solve(Path(__file__).with_name("demo.xd"))
for row in solution.grid:
    print(*row)

slot, answer = min(zip(solution.puzzle.slots, solution.answers, strict=True), key=lambda pair: pair[1].confidence)
print(f"Least sure: {slot.number} {slot.direction}, {answer.text} ({answer.confidence:.1%}), for {slot.clue!r}")

for text, chance in solver.clue("Great Lake", "E??E", count=3):
    print(f"{text} {chance:.1%}")
