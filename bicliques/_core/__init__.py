"""Kernels over CSR arrays, and what they need to run. Nothing here is public."""

try:
    from bicliques._core import csr  # noqa: F401
except ImportError as error:
    raise ImportError(
        "the compiled kernels of bicliques are missing. Python started in a source checkout "
        "imports the source folder, not an installed wheel: run `pip install -e .` there, "
        "or start Python in another folder"
    ) from error
