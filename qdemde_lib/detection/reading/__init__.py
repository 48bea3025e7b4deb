"""The one reader of a user's file: CSV, TSV, xlsx, ARFF, Parquet, npy or MATLAB."""

from .reader import read_table
from .table import Table

__all__ = ["Table", "read_table"]
