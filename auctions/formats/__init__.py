"""Case files, records, spreadsheets and exports, to and from the dataclasses of the mechanism."""
