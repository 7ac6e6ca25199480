"""What the commands are told about the objects: how many there are, and whether they come back or divide."""

import re
from typing import Annotated

import typer

Objects = Annotated[
    str | None,
    typer.Option(metavar="N", help="The most identities in the whole video; or in each class, as in sheep=3,dog=1."),
]
_RETURNS = "Whether an object that leaves the view and comes back is the same one."
Returns = Annotated[bool, typer.Option(help=_RETURNS)]
ReturnsIfSaid = Annotated[bool | None, typer.Option(help=_RETURNS, show_default="as it is; at first, returns")]
Divisions = Annotated[
    bool | None, typer.Option(help="Whether objects divide, as cells do.", show_default="if they do in the file")
]

_COUNT = r"\s*\+?0*([1-9][0-9]{0,17})\s*"


def parse(text: str | None, option: str = "--objects") -> int | dict[str, int] | None:
    if text is None:
        return None
    if whole := re.fullmatch(_COUNT, text):
        return int(whole[1])
    pairs = [re.fullmatch(rf"\s*(\S.*?)\s*={_COUNT}", part) for part in text.split(",")]
    counts = {pair[1]: int(pair[2]) for pair in pairs if pair}
    if len(counts) < len(pairs):
        message = f"{text!r} is neither a whole number from 1, nor one for each class as in sheep=3,dog=1."
        raise typer.BadParameter(message, param_hint=repr(option))
    return counts
