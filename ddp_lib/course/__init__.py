"""The assignments: checks for the notebooks, and the release and grading behind ``ddp course``."""
