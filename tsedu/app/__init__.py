"""What `tsedu start` and `tsedu copy` need: the course's notebooks, and JupyterLab."""
