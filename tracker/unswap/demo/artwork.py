"""The demo's pictures: the pond's floor, its lily pads and the koi, all drawn from formulas."""

from collections.abc import Callable

import numpy as np
from PIL import Image, ImageDraw, ImageFilter
from scipy.ndimage import gaussian_filter

from unswap.arrays import Bools, Floats
from unswap.demo.pond import FISH_LENGTH, FISH_WIDTH, HEIGHT, PAD_RADIUS, WIDTH

TILE = 112
_STRIPE = 0.29
_FINE = 3  # Shapes are drawn this many times too large, and shrunk for smooth edges.
_WHITE, _ORANGE, _GOLD, _INK = (246, 242, 232), (240, 98, 28), (250, 200, 50), (34, 32, 44)
_CRIMSON, _SKY, _WATER = (196, 28, 64), (160, 208, 245), (30, 92, 100)

# The colour of the body, then the two colours of the saddle on its back, and where the first of those goes. `along` is
# -1 at the tail and 1 at the nose; `across` is ±1 at the flanks. In each pair, one saddle is the other turned round or
# sideways, which a histogram cannot see.
_Colour = tuple[int, int, int]
_KOI: list[tuple[_Colour, _Colour, _Colour, Callable[[Floats, Floats], Bools]]] = [
    (_WHITE, _ORANGE, _INK, lambda along, across: along > 0.04 * np.sin(4 * across)),
    (_WHITE, _ORANGE, _INK, lambda along, across: along < 0.04 * np.sin(4 * across)),
    (_GOLD, _GOLD, _INK, lambda along, across: np.sin(_STRIPE * FISH_LENGTH * along) > 0),
    (_GOLD, _GOLD, _INK, lambda along, across: np.sin(_STRIPE * FISH_WIDTH * across) > 0),
    (_SKY, _CRIMSON, _SKY, lambda along, across: along > 0.08 + 0.25 * across**2),
    (_SKY, _CRIMSON, _SKY, lambda along, across: -along > 0.08 + 0.25 * across**2),
]


def floor(random: np.random.Generator) -> Image.Image:
    """Pebbles under green water, darker towards the edges."""
    image = Image.new("RGB", (WIDTH, HEIGHT), _WATER)
    draw = ImageDraw.Draw(image)
    for x, y, radius, squash, tone in random.uniform((0, 0, 4, 0.6, -9), (WIDTH, HEIGHT, 17, 1, 12), (1100, 5)):
        colour = (int(32 + tone), int(94 + tone), int(100 + 0.7 * tone))
        draw.ellipse((x - radius, y - squash * radius, x + radius, y + squash * radius), colour, (26, 83, 92))
    y, x = np.ogrid[-1 : 1 : HEIGHT * 1j, -1 : 1 : WIDTH * 1j]  # type: ignore[misc]
    swell = gaussian_filter(random.normal(size=(HEIGHT, WIDTH)), 16)
    light = 1.16 - 0.24 * (x**2 + y**2) + 0.1 * np.exp(-((swell / swell.std() / 0.22) ** 2))
    return Image.fromarray(
        (np.asarray(image.filter(ImageFilter.GaussianBlur(1.3))) * light[..., None]).astype(np.uint8)
    )


def _grid(side: int) -> tuple[Floats, Floats]:
    steps = (np.arange(side * _FINE, dtype=np.float32) + 0.5) / _FINE - side / 2
    return steps[None, :], steps[:, None]


def _sprite(colour: Floats, opacity: Floats) -> Image.Image:
    pixels = np.dstack([np.broadcast_to(colour, (*opacity.shape, 3)), 255.0 * opacity])
    return Image.fromarray(pixels.clip(0, 255).astype(np.uint8)).reduce(_FINE)


def lily_pad(notch: float) -> Image.Image:
    x, y = _grid(2 * PAD_RADIUS + 16)
    radius, angle = np.hypot(x, y) / PAD_RADIUS, (np.arctan2(y, x) - notch) % (2 * np.pi) - np.pi
    rim = 1.03 + 0.012 * np.sin(9 * angle)
    leaf = (radius < rim) & (np.abs(angle) > 0.5 * (radius - 0.72))
    veins = np.exp(-((np.sin(6.5 * angle) * radius / 0.07) ** 2)) * (1.1 - radius)
    light = 1 - 0.12 * radius**2 - 0.001 * (x + y) + 0.25 * veins + 0.16 * (radius > rim - 0.045)
    return _sprite(light[..., None] * (92, 156, 78), leaf.astype(float))


def petal(angle: float) -> Image.Image:
    x, y = _grid(28)
    along, across = (x * np.cos(angle) + y * np.sin(angle)) / 11, (y * np.cos(angle) - x * np.sin(angle)) / 5.5
    return _sprite((250, 196, 212) + along[..., None] * (0, 26, 20), (np.abs(across) < 1 - along**2).astype(float))


def koi(fish: int, phase: float) -> Image.Image:
    """A fish facing right in the middle of a tile, at one phase of its tail beat."""
    x, y = _grid(TILE)
    along = x / (FISH_LENGTH / 2)
    across = (y - 22 * np.minimum(along + 0.4, 0) ** 2 * np.sin(phase + 2.4 * along)) / (FISH_WIDTH / 2)
    girth = np.sqrt(np.clip(1 - along, 0, None)) * np.clip(along + 0.84, 0, None) ** 0.68 * 1.12
    body = np.abs(across) < girth
    tail = (along < -0.66) & (along > -0.96 - 0.3 * np.abs(across)) & (np.abs(across) < -1.7 * (along + 0.64))
    tail &= np.abs(across) < 0.8
    outward, backward = np.abs(across) - 1.05, along - 0.34
    fins = ((backward + 0.22 * outward) / 0.12) ** 2 + (outward / 0.52) ** 2 < 1
    skin, first, second, where = _KOI[fish]
    roundness = np.clip(1 - (across / (girth + 1e-3)) ** 2, 0, 1)
    colour = np.where(body[..., None], (0.8 + 0.2 * np.sqrt(roundness))[..., None] * skin, (214, 226, 226))
    saddle = np.hypot(along / 0.6, across / 0.82) < 1
    markings = np.where(where(along, across)[..., None], first, second)
    colour = np.where(saddle[..., None], markings, colour)
    colour[((along - 0.8) / 0.04) ** 2 + ((np.abs(across) - 0.48) / 0.12) ** 2 < 1] = 12
    return _sprite(colour, np.where(body, 1.0, 0.55 * (tail | fins)))


def submerged(sprite: Image.Image, depth: float) -> Image.Image:
    """Tinted by the water above it."""
    levels, murk = np.arange(256), 0.32 * depth
    tables = [levels * (1 - murk) + murk * water for water in _WATER] + [levels]
    return sprite.point(np.concatenate(tables).astype(int).tolist())


def shadow(sprite: Image.Image) -> Image.Image:
    """A mask to paste a dark colour through."""
    return sprite.getchannel("A").point(lambda opacity: opacity * 0.4).filter(ImageFilter.GaussianBlur(3))
