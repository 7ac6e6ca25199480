"""The options of the statistics, wherever they are asked for."""

from typing import Annotated

from fastapi import Depends
from pydantic import Field

from unswap.formats import Measuring

Scale = Annotated[float | None, Field(gt=0, description="For statistics: one of the file's units, in `unit`.")]
Unit = Annotated[str | None, Field(description="The name of the unit that `scale` gives, such as cm.")]
Near = Annotated[float | None, Field(gt=0, description="For statistics: the distance that is near, in that unit.")]


async def _measuring(scale: Scale = None, unit: Unit = None, near: Near = None) -> Measuring:
    return Measuring(scale=scale, unit=unit, near=near)


MeasuringDep = Annotated[Measuring, Depends(_measuring)]
