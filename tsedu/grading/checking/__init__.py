"""Define questions and check answers. This part runs inside a student's notebook."""
