"""Writes the files of this folder with stormpy 2.0. Run it from the root of the checkout."""

import tempfile
from pathlib import Path
from typing import Any

import stormpy  # type: ignore[import-untyped,import-not-found,unused-ignore]

HERE = Path(__file__).parent
DRONE = Path("examples/drone.prism").read_text()
COURIER = Path("examples/courier.prism").read_text()


def build(text: str, constants: str, number: type, *, names: bool = True) -> Any:
    """Builds all states of a PRISM model, with or without valuations and action names."""
    with tempfile.NamedTemporaryFile("w", suffix=".prism") as file:
        file.write(text)
        file.flush()
        program = stormpy.parse_prism_program(file.name)
    program, _ = stormpy.instantiate_constants(program, constants)
    options = stormpy.BuilderOptions()
    options.set_build_all_labels()
    options.set_build_choice_labels(names)
    options.set_build_state_valuations(names)
    return stormpy.build_model[number](program, options=options)


def write_umb(model: Any, name: str, compression: Any) -> None:
    """Writes a model as UMB. This version of stormpy fails on a model with rational values."""
    options = stormpy.io.UmbExportOptions()
    options.compression = compression
    stormpy.io.export_to_umb(model, HERE / name, options=options)


def write_scheduler(model: Any, name: str) -> None:
    """Writes a scheduler that maximises the probability of getting home."""
    result = stormpy.model_checking(model, stormpy.parse_property('Pmax=? [F "home"]'), extract_scheduler=True)
    (HERE / name).write_text(result.get_scheduler().to_json_str(model))


def main() -> None:
    """Writes every file."""
    modes = stormpy.io.CompressionMode
    rounded, exact = build(DRONE, "N=5,SKEW=0", float), build(DRONE, "N=5,SKEW=0", stormpy.Rational)
    stormpy.io.export_to_drn(rounded, HERE / "drone5.drn")
    stormpy.io.export_to_drn(exact, HERE / "drone5-exact.drn")
    write_umb(rounded, "drone5.umb", modes.XZ)

    calm = "\n".join(line for line in DRONE.splitlines() if "[gust_" not in line)
    write_scheduler(build(calm, "N=5,SKEW=0", float), "drone5-calm.scheduler.json")
    bare = build(calm, "N=5,SKEW=0", float, names=False)
    stormpy.io.export_to_drn(bare, HERE / "calm5-bare.drn")
    write_scheduler(bare, "calm5-bare.scheduler.json")

    write_umb(build(COURIER, "L=2", float), "courier2.umb", modes.GZIP)
    alone = "\n".join(line for line in COURIER.splitlines() if not line.startswith("player")).replace("smg", "mdp")
    stormpy.io.export_to_drn(build(alone, "L=2", float), HERE / "courier2-mdp.drn")


if __name__ == "__main__":
    main()
