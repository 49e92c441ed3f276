"""Paints the console's screen as a terminal would, into a PNG. It needs DejaVu Sans Mono."""

from pathlib import Path

from PIL import Image, ImageDraw, ImageFont
from textual.app import App

WIDTH, HEIGHT = 10, 20  # of a character, in pixels
_FINE = 2  # it is drawn larger and then reduced, to smooth the dots
_BRAILLE_DOTS = ((0, 0), (0, 1), (0, 2), (1, 0), (1, 1), (1, 2), (0, 3), (1, 3))


def save_screen(app: App, path: Path) -> None:
    width, height = WIDTH * _FINE, HEIGHT * _FINE
    fonts = [
        ImageFont.truetype(f"DejaVuSansMono{kind}.ttf", 16.6 * _FINE) for kind in ("", "-Bold")
    ]
    image = Image.new("RGB", (app.size.width * width, app.size.height * height))
    pen = ImageDraw.Draw(image)
    for row, strip in enumerate(app.screen._compositor.render_strips()):
        cells = ((sign, segment.style) for segment in strip for sign in segment.text)
        for column, (sign, style) in enumerate(cells):
            paper = tuple(style.bgcolor.get_truecolor(foreground=False))
            ink = tuple(style.color.get_truecolor()) if style.color else paper
            ink, paper = (paper, ink) if style.reverse else (ink, paper)
            x, y = column * width, row * height
            pen.rectangle((x, y, x + width - 1, y + height - 1), paper)
            if sign == "▀":
                pen.rectangle((x, y, x + width - 1, y + height // 2 - 1), ink)
            elif 0 <= (bits := ord(sign) - 0x2800) < 256:  # the font has no braille
                for bit, (across, down) in enumerate(_BRAILLE_DOTS):
                    if bits >> bit & 1:
                        centre = x + (across + 0.5) * width / 2, y + (down + 0.5) * height / 4
                        pen.circle(centre, width / 6, ink)
            else:
                pen.text((x, y), sign, ink, fonts[bool(style.bold)])
    image.reduce(_FINE).quantize(method=Image.Quantize.FASTOCTREE).save(path, optimize=True)
