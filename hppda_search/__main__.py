"""The `hppda` command, which `python -m hppda_search` runs too."""

import gc


def main() -> None:
    """Start the command."""
    # At Python's threshold of 700, imports set off hundreds of collections that find nothing.
    gc.set_threshold(100_000)
    from hppda_search.cli import main as command

    command.main()


if __name__ == "__main__":
    main()
