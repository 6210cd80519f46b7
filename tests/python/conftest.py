import numpy as np
import pytest


@pytest.fixture(autouse=True)
def workspace(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


@pytest.fixture
def helix():
    t = np.linspace(0, 12, 200)
    return np.column_stack([np.cos(t), np.sin(t), t / 6])
