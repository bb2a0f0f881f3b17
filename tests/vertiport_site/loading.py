import os
import runpy
from unittest.mock import patch

from tests.deployment.compose import ROOT


def settings_for(folder, **variables):
    """What the settings would be with no other variables than these."""
    with patch.object(os, "environ", {"VERTIPORT_DATA_DIR": str(folder), **variables}):
        return runpy.run_path(str(ROOT / "vertiport_site/settings.py"))
