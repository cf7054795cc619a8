// Each example is the form's fields, as a link holds them.

/** @type {Record<string, Record<string, string>>} */
export const examples = {
  "A first problem": {
    title: "Doors and windows",
    problem: `max profit = 3x + 5y
subject to
  saw:    x <= 4
  lathe:  2y <= 12
  labour: 3x + 2y <= 18
  x, y >= 0
`,
  },
  "Phase 1 finds a start": {
    title: "A minimum order",
    problem: `max z = 2x + 3y
subject to
  x + y >= 3
  x + 2y <= 10
  x <= 6
  y <= 4
  x, y >= 0
`,
  },
  "The dual method": {
    title: "Two feeds for two needs",
    method: "dual",
    problem: `min cost = 2 oats + 3 hay
subject to
  energy: oats + hay >= 4
  fibre:  oats + 3 hay >= 6
  oats, hay >= 0
`,
  },
  "A degenerate step": {
    title: "Three lines through one vertex",
    problem: `max z = 3x + 9y
subject to
  x + 4y <= 8
  x + 2y <= 4
  x, y >= 0
`,
  },
  "No solution": {
    title: "At most 2 and at least 3",
    problem: `max z = x + y
subject to
  x + y <= 2
  x + y >= 3
  x, y >= 0
`,
  },
  "No limit": {
    title: "A strip with no end",
    problem: `max z = 2x + y
subject to
  x - y <= 1
  y - x <= 2
  x, y >= 0
`,
  },
  "A cycle": {
    title: "Beale's cycle",
    problem: `7 3
0 0 0  3/4 -20  1/2 -6
1 0 0  1/4  -8   -1  9   0
0 1 0  1/2 -12 -1/2  3   0
0 0 1    0   0    1  0   1
basis 1 2 3
`,
  },
  "Every corner of a cube": {
    title: "The Klee-Minty cube",
    problem: `max z = 4x1 + 2x2 + x3
subject to
  x1 <= 5
  4x1 + x2 <= 25
  8x1 + 4x2 + x3 <= 125
  x1, x2, x3 >= 0
`,
  },
  "The dense format": {
    title: "Doors and windows, with slacks",
    problem: `5 3            # variables, rows
3 5 0 0 0      # c
1 0 1 0 0   4  # A and b
0 2 0 1 0  12
3 2 0 0 1  18
basis 3 4 5
`,
  },
  "The sparse format": {
    title: "Two feeds, with surpluses",
    problem: `4 2      # variables, rows
c
1 -2     # j value
2 -3
A
1 1 1    # i j value
1 2 1
1 3 -1
2 1 1
2 2 3
2 4 -1
b
1 4      # i value
2 6
`,
  },
};
