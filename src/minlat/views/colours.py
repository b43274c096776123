"""Each vehicle's colour, which is the same in every output."""

import colorsys

# Far apart in hue or lightness, and each dark enough to bear a white number.
COLOURS = (
    *("#1f62b8", "#d4580e", "#16834a", "#b8237a", "#6a3fc0"),
    *("#8a6d00", "#0b8594", "#b01f24", "#56606e", "#5f8410"),
)
GOLDEN_TURN = 0.381966  # steps round the colour wheel that never come back to the same hue


def colour_of(number: int) -> str:
    if (index := number - 1) < len(COLOURS):
        return COLOURS[index]
    parts = colorsys.hsv_to_rgb(index * GOLDEN_TURN % 1, (0.9, 0.65)[index % 2], (0.48, 0.62, 0.74)[index % 3])
    return "#" + "".join(f"{round(255 * part):02x}" for part in parts)
