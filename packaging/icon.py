"""Draws the program's SVG icon into a Windows .ico file."""

import sys
from pathlib import Path

from PIL import Image
from PySide6.QtGui import QImage, QPainter
from PySide6.QtSvg import QSvgRenderer

SOURCE, SIDE = Path(__file__).resolve().parents[1] / "resources" / "icons" / "linewright.svg", 256


def write_icon(path: Path) -> None:
    image = QImage(SIDE, SIDE, QImage.Format.Format_RGBA8888)
    image.fill(0)
    with QPainter(image) as painter:
        QSvgRenderer(str(SOURCE)).render(painter)
    picture = Image.frombytes("RGBA", (SIDE, SIDE), bytes(image.constBits()))
    picture.save(path, sizes=[(side, side) for side in (16, 24, 32, 48, 64, 128, SIDE)])


if __name__ == "__main__":
    write_icon(Path(sys.argv[1]))
