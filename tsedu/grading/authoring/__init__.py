"""Tools for a set's author: verify its solution notebook, and make the students' copy."""
