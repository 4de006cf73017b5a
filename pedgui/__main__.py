"""`python -m pedgui`."""

from pedgui.cli import main

if __name__ == "__main__":
    main()
