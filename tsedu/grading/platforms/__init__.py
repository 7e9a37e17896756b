"""Exchange files with Canvas, Moodle and Gradescope."""
