"""How results are shown: tables, plots, diagrams and verdicts."""
