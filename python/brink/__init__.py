"""How many disturbances does it take to break a strategy?

A typed layer over the ``brink`` command, which does all the solving. The manual is docs/python.md.
"""

from ._errors import BrinkError, BrinkWarning, InputError, Refuted, Stopped
from ._game import Game, load
from ._numbers import OMEGA, UNBREAKABLE, Infinite
from ._questions import check, evaluate, explain, probability, repair, synthesize
from ._results import Answer, BreakingPoint, Change, Claim, Repair, Report, Synthesis, Undisturbed, Value
from ._sources import Transition, from_arrays, from_gymnasium
from ._strategy import Run, Strategy
from ._sweep import Point, sweep

__all__ = [
    "OMEGA",
    "UNBREAKABLE",
    "Answer",
    "BreakingPoint",
    "BrinkError",
    "BrinkWarning",
    "Change",
    "Claim",
    "Game",
    "Infinite",
    "InputError",
    "Point",
    "Refuted",
    "Repair",
    "Report",
    "Run",
    "Stopped",
    "Strategy",
    "Synthesis",
    "Transition",
    "Undisturbed",
    "Value",
    "check",
    "evaluate",
    "explain",
    "from_arrays",
    "from_gymnasium",
    "load",
    "probability",
    "repair",
    "sweep",
    "synthesize",
]
