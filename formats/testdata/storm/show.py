"""Prints each DRN or UMB file as stormpy 2.0 reads it: its transitions, then its labelled states."""

import sys
from typing import Any

import stormpy  # type: ignore[import-untyped,import-not-found,unused-ignore]


def read(path: str) -> Any:
    """Reads a model with exact numbers."""
    if path.endswith(".drn"):
        return stormpy.build_model_from_drn[stormpy.Rational](path)
    options = stormpy.io.UmbImportOptions()
    options.value_type = stormpy.io.UmbImportValueType.RATIONAL
    return stormpy.build_model_from_umb(path, options=options)


def main() -> None:
    """Prints a line for each fact, behind the number of its file."""
    for number, path in enumerate(sys.argv[1:]):
        model = read(path)
        for state in model.states:
            for action in state.actions:
                for entry in action.transitions:
                    print(number, state.id, action.id, entry.column, entry.value)
            for label in state.labels:
                print(number, state.id, label)


if __name__ == "__main__":
    main()
