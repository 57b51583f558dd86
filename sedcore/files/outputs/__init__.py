"""Results as files: CSV, JSON, the report and the workbook."""
