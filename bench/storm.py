"""Answers one query with Storm in exact arithmetic, and prints JSON shaped like Brink's."""

import argparse
import json
import sys
import time
from fractions import Fraction


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("model")
    parser.add_argument("-p", dest="query", required=True)
    parser.add_argument("--const", default="")
    parser.add_argument("--setting", default="", help="options of Storm's command line")
    parser.add_argument(
        "--least-budget",
        type=Fraction,
        metavar="BOUND",
        help='report the least value of the variable budget at which a state labelled "start" is at most BOUND',
    )
    options = parser.parse_args()
    sys.set_int_max_str_digits(0)

    import stormpy  # after the arguments, so that --help works without it

    stormpy.developer.set_from_exploded_string(options.setting.split())
    environment = stormpy.developer.EnvironmentBuilder.build_environment()  # the default one ignores the settings
    environment.solver().force_exact = True
    started = time.perf_counter()
    program = stormpy.parse_prism_program(options.model, prism_compatibility=True)
    program = stormpy.instantiate_constants(program, options.const)[0]
    query = stormpy.parse_property(options.query, program)
    # Given the query, Storm does not explore beyond the states that decide it.
    wanted = stormpy.BuilderOptions([query], stormpy.developer.SymbolicModelDescription(program))
    layered = options.least_budget is not None
    if layered:
        wanted.set_build_all_labels()
        wanted.set_build_state_valuations()
    model = stormpy.build_model[stormpy.Rational](program, options=wanted)
    built = time.perf_counter()
    result = stormpy.model_checking(model, query, only_initial_states=not layered, environment=environment)

    def value(state: int) -> Fraction:
        return Fraction(str(result.get_value(state)))

    answer: dict[str, object]
    if layered:
        budget = program.expression_manager.get_variable("budget")
        breaking = [
            model.state_valuations.get_value(state, budget)
            for state in model.labeling.get_states("start")
            if value(state) <= options.least_budget
        ]
        answer = {"worst": {"transient": str(min(breaking, default="more"))}}
    else:
        answer = {"value": str(value(model.initial_states[0]))}
    print(json.dumps(answer | {"seconds": {"build": built - started, "solve": time.perf_counter() - built}}))


if __name__ == "__main__":
    main()
