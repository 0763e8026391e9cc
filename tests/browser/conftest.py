import pytest

from support import site
from support.tools import need


@pytest.fixture(scope="session")
def built(tmp_path_factory):
    need("npm")
    folder = tmp_path_factory.mktemp("site") / "site"
    done = site.build(site.ROOT / "notebooks", folder)
    assert done.returncode == 0, done.stdout + done.stderr
    return folder


@pytest.fixture
def visit(built):
    with site.visiting(built) as visit:
        yield visit
        assert (visit.strays, visit.errors) == ([], [])
