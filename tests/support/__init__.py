"""What the tests share: cases, small models of a user's kind, and independent solvers."""
