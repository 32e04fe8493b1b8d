import pytest

from windnb.io import load


@pytest.fixture
def write(tmp_path):
    def write_file(content, name="wind.csv", encoding="utf-8"):
        path = tmp_path / name
        path.parent.mkdir(parents=True, exist_ok=True)
        path.write_bytes(content if isinstance(content, bytes) else content.encode(encoding))
        return path

    return write_file


@pytest.fixture
def read(write):
    return lambda content, name="wind.csv", **options: load(write(content, name), **options)
