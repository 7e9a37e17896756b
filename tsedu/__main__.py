"""`python -m tsedu` is the `tsedu` command, for when its folder is not on the PATH."""

from tsedu.cli import main

if __name__ == "__main__":
    main(prog_name="tsedu")
