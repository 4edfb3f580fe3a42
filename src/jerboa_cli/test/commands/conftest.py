import json

import pytest
from click.testing import CliRunner

from jerboa_cli.main import main


@pytest.fixture
def run(tmp_path, monkeypatch):
    """Runs a command in this process, so that the controller's tables are built only once."""
    monkeypatch.chdir(tmp_path)

    def go(*arguments, status=0):
        result = CliRunner().invoke(main, list(map(str, arguments)), catch_exceptions=False)
        assert result.exit_code == status, result.output
        if "--json" in arguments:
            return json.loads(next(x for x in result.output.splitlines() if x.startswith("{")))
        return result.output

    return go
