"""The spreadsheets that an operator downloads, fills in and uploads: its menus and its fleet."""
