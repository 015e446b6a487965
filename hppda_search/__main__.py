"""The `hppda` command, which `python -m hppda_search` runs too."""

from hppda_search.runtime.garbage import collect_rarely


def main() -> None:
    """Start the command. Its imports are most of a quick one, so they come second."""
    collect_rarely()
    from hppda_search.cli import main as command

    command.main()


if __name__ == "__main__":
    main()
