"""Packages that only some features need."""

import importlib
import sys
from typing import Any

_EXTRAS = {
    "pandas": "pandas",
    "networkx": "networkx",
    "matplotlib": "plot",
    "pyarrow": "parquet",
    "openpyxl": "excel",
    "dask": "distributed",
    "distributed": "distributed",
}


def require(module: str, feature: str) -> Any:
    """Import `module`, or say which extra `feature` needs."""
    package = module.partition(".")[0]
    try:
        return importlib.import_module(module)
    except ModuleNotFoundError as error:
        raise ImportError(
            f"{feature} needs {package}: pip install 'bicliques[{_EXTRAS[package]}]'"
        ) from error


def is_instance(value: object, module: str, class_name: str) -> bool:
    """`isinstance` without an import: if the module is not loaded, no value can be of its class."""
    kind = getattr(sys.modules.get(module), class_name, None)
    return kind is not None and isinstance(value, kind)


def is_dataframe(value: object) -> bool:
    return is_instance(value, "pandas", "DataFrame")
