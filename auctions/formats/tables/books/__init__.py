"""One reader for each kind of workbook. Each gives the same `Tab`."""

__all__ = ["ods", "tab", "xls", "xls_process", "xlsx"]
