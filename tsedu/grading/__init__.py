"""Exercises with each student's own numbers, and the grader that marks them.

A notebook needs only `Exercises`. Instructors reach the rest through the command line.
"""

from tsedu.grading.exercises import Exercises
from tsedu.grading.questions import Question

__all__ = ["Exercises", "Question"]
