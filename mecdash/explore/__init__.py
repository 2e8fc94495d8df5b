"""The live view: its state, messages, frames, presets and lessons, and the browser's code in `web/`."""

from pathlib import Path

WEB = Path(__file__).parent / "web"
