"""A shape in CVAT's XML, in a track or in an image."""

from dataclasses import dataclass
from xml.etree.ElementTree import Element


@dataclass(frozen=True, eq=False)
class Shape:
    """`parent` is its track or its image, and `frame` its own or that image's id."""

    element: Element
    parent: Element
    frame: float

    @property
    def where(self) -> str:
        return f"{self.parent.tag} {self.parent.get('id')}, frame {self.frame:.0f}"

    @property
    def label(self) -> str:
        return self.element.get("label") or self.parent.get("label", "")

    @property
    def is_outside(self) -> bool:
        parts = self.element.findall("points") if self.element.tag == "skeleton" else []
        return self.element.get("outside") == "1" or (bool(parts) and all(part.get("outside") == "1" for part in parts))

    @property
    def is_lone(self) -> bool:
        """For video, CVAT saves a shape that is in no track as a track of one frame."""
        return len(self.parent) <= 2 and sum(shape.get("outside") != "1" for shape in self.parent) < 2

    @property
    def is_by_hand(self) -> bool:
        """Whether a person put it in its track."""
        if self.parent.tag != "track":
            return self.element.get("source") == "manual"
        return self.parent.get("source") == "manual" and self.element.get("keyframe") != "0" and not self.is_lone

    @property
    def id_attribute(self) -> Element | None:
        return self.element.find("attribute[@name='track_id']")

    @property
    def track_id(self) -> str:
        """CVAT has no tracks of masks, so an object's masks are a group."""
        in_track = self.parent.tag == "track"
        if in_track and not (self.element.tag == "mask" and self.is_lone):
            return self.parent.get("id", "")
        if self.id_attribute is not None:
            return self.id_attribute.text or ""
        group = (self.parent if in_track else self.element).get("group_id", "0")
        return group if self.element.tag == "mask" and group != "0" else ""
