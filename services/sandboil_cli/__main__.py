"""`python -m sandboil_cli`."""

from sandboil_cli.main import main

if __name__ == "__main__":
    main()
