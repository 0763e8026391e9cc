import shutil

import pytest

pytest.register_assert_rewrite("support")

from support.cases import ROOT  # noqa: E402
from support.kernels import Kernel  # noqa: E402


@pytest.fixture(scope="session", autouse=True)
def private_jupyter(tmp_path_factory):
    """The tests use this checkout's kernel spec, and none of the user's Jupyter files."""
    home = tmp_path_factory.mktemp("jupyter")
    (home / "path/kernels/wpp").mkdir(parents=True)
    shutil.copy(ROOT / "kernel.json", home / "path/kernels/wpp")
    with pytest.MonkeyPatch.context() as patch:
        patch.setenv("JUPYTER_PATH", str(home / "path"))
        for name in ("JUPYTER_DATA_DIR", "JUPYTER_CONFIG_DIR", "JUPYTER_RUNTIME_DIR", "IPYTHONDIR"):
            patch.setenv(name, str(home / name))
        yield


@pytest.fixture(scope="session")
def started(tmp_path_factory, private_jupyter):
    """Gives a kernel by name, empty. Each is started once."""
    kernels = {}

    def get(name):
        if name not in kernels:
            kernels[name] = Kernel(name, tmp_path_factory.mktemp(name))
        kernels[name].ok("%wpp reset")
        return kernels[name]

    yield get
    for kernel in kernels.values():
        kernel.close()


@pytest.fixture(params=["wpp", "python3"])
def kernel(request, started):
    return started(request.param)


@pytest.fixture
def wpp_only(started):
    return started("wpp")


@pytest.fixture
def python_only(started):
    return started("python3")
