import pytest
from typer.testing import CliRunner

from minlat.cli import app

LINE = """NAME : line
TYPE : TSP
DIMENSION : 4
EDGE_WEIGHT_TYPE : EUC_2D
NODE_COORD_SECTION
1 0 0
2 30 0
3 10 0
4 20 0
EOF
"""


@pytest.fixture
def line(tmp_path, monkeypatch):
    """line.tsp in the working folder. From the depot its stops lie 10, 20 and 30 away, in the order 3, 4, 2."""
    monkeypatch.chdir(tmp_path)
    path = tmp_path / "line.tsp"
    path.write_text(LINE)
    return path


@pytest.fixture
def minlat(line, monkeypatch):
    """Run a command line in this process. It prints the same whether or not the kernels are compiled yet."""
    monkeypatch.setattr("minlat.engine.jit._Announcer.announced", True)
    return lambda arguments: CliRunner().invoke(app, arguments, catch_exceptions=False)
