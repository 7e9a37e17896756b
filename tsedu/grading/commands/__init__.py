"""The instructor's commands."""

from tsedu.grading.commands.authoring import assign, gradescope, verify
from tsedu.grading.commands.grade import grade
from tsedu.grading.commands.gradebook import gradebook, merge

COMMANDS = [assign, verify, grade, merge, gradebook, gradescope]
