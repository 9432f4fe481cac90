"""Prints each DRN or UMB file as stormpy 2.0 reads it: its transitions, labelled states and rewards."""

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
            for name, rewards in model.reward_models.items():
                if rewards.has_state_rewards and str(rewards.get_state_reward(state.id)) != "0":
                    print(number, state.id, name, rewards.get_state_reward(state.id))
                for action in state.actions if rewards.has_state_action_rewards else []:
                    reward = rewards.get_state_action_reward(model.get_choice_index(state.id, action.id))
                    if str(reward) != "0":
                        print(number, state.id, action.id, name, reward)


if __name__ == "__main__":
    main()
