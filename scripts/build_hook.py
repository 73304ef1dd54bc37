"""Put the compiled translations and the templates into the wheel."""

import runpy
from pathlib import Path
from typing import Any

from hatchling.builders.hooks.plugin.interface import BuildHookInterface


class Resources(BuildHookInterface[Any]):
    def initialize(self, version: str, build_data: dict[str, Any]) -> None:
        root = Path(self.root)
        runpy.run_path(str(root / "scripts" / "catalogues.py"))["compile_catalogues"]()
        # An editable install reads the checkout's own templates.
        if version != "editable":
            build_data["force_include"][str(root / "templates")] = "bulletin/templates"
