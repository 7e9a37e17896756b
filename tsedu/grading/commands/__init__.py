"""The instructor's commands."""

from tsedu.grading.commands.follow_up import gradebook, mark, merge
from tsedu.grading.commands.grade import grade
from tsedu.grading.commands.preparation import assign, gradescope, rubric, verify

COMMANDS = [assign, verify, rubric, grade, mark, merge, gradebook, gradescope]
