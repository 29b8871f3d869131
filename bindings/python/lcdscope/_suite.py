from . import _native
from ._arguments import Path
from ._certificate import Certificate
from ._display import VirtualDisplay
from ._wiring import CURRENT


def run_suite(
    driver: object, display: VirtualDisplay | None = None, *, name: str | None = None,
    html: "Path | None" = None,
) -> Certificate:
    """Plays the conformance suite through `driver`, and certifies what reached the display.

    `driver` needs init() and write(code). A scenario is skipped if it lacks another method that is needed:
    clear(), home(), set_cursor(row, column), define_glyph(slot, lines), entry_mode(left_to_right, shift),
    shift_display(right), move_cursor(right), display_control(on, cursor, blink), read(), half_byte(nibble).
    `display` is that of the open Board unless it is given. An exception of the driver's passes through.
    """
    if display is None and CURRENT.wiring is not None:
        display = CURRENT.wiring.display
    if display is None:
        raise _native.UsageError("run_suite needs a display, or an open Board such as the fixture lcd_board")
    screen = display.screen
    _native.play_suite(driver, len(screen[0]), len(screen))
    return display.certify(suite=True, name=type(driver).__name__ if name is None else name, html=html)
