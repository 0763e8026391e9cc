import signal

import pytest

pytest.register_assert_rewrite("support")

from support.kernels import Kernel  # noqa: E402
from wpp_kernel.cli.install import install  # noqa: E402

# A shell's background job ignores Ctrl-C, and so would every process that a test must interrupt.
signal.signal(signal.SIGINT, signal.default_int_handler)


@pytest.fixture(scope="session", autouse=True)
def private_jupyter(tmp_path_factory):
    """The tests use the kernel spec and editor of this checkout, and no Jupyter file of a user."""
    home = tmp_path_factory.mktemp("jupyter")
    install(str(home))
    with pytest.MonkeyPatch.context() as patch:
        patch.setenv("JUPYTER_PATH", str(home / "share/jupyter"))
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
