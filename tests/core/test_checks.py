"""How tsedu's warnings are printed."""

import subprocess
import sys


def test_a_warning_is_printed_with_no_file_or_line_in_front():
    program = "import warnings; from tsedu.core.checks import warn; "
    program += "warn('Ours.'); warnings.warn('Theirs.')"
    printed = subprocess.run([sys.executable, "-c", program], capture_output=True, text=True).stderr
    assert printed.splitlines()[:2] == ["TseduWarning: Ours.", "<string>:1: UserWarning: Theirs."]
