"""The forms that draw a report: web page, PDF, Word file and workbook."""
